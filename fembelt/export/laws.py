"""The material laws in CalculiX's terms."""

from fembelt.case import Linear, Material, MooneyRivlin
from fembelt.export.cards import Lines, row


def solid_section(name: str, material: Material) -> Lines:
    """The material of the element set `name`. Under NLGEOM, *ELASTIC is linear in Green's strain."""
    section = f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
    yield from (f"*MATERIAL, NAME={name}", "*DENSITY", row(material.density))
    if isinstance(material, Linear):
        yield from ("*ELASTIC", row(material.young, material.poisson), section)
    elif isinstance(material, MooneyRivlin):
        c10, c01, bulk = material.constants
        yield from ("*HYPERELASTIC, MOONEY-RIVLIN", row(c10, c01, 2 / bulk), section)
    else:  # the axes are 1 radial, 2 along the belt, 3 across it
        along, across, shear = material.young_along, material.young_across, material.shear_along
        poissons = material.poisson_along * across / along, material.poisson_across, material.poisson_along
        yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
        yield row(across, along, across, *poissons, shear, across / (2 * (1 + material.poisson_across)))
        yield row(shear)
        yield from (f"*ORIENTATION, NAME={name}, SYSTEM=CYLINDRICAL", "0, 0, 0, 0, 0, 1")
        yield f"{section}, ORIENTATION={name}"


def missing_law(name: str, material: Material) -> str | None:
    """A warning, if CalculiX has no equivalent of this material."""
    if isinstance(material, Linear) and material.strain != "green":
        return (
            f"CalculiX has no equivalent of `strain: {material.strain}`, so the deck makes {name!r} linear "
            "in Green's strain, which is stiffer in tension. To compare like with like, run fembelt with "
            "`strain: green` for this material."
        )
    return None
