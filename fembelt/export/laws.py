"""The material laws in CalculiX's terms."""

from fembelt.case import Linear, Material, Rubber
from fembelt.export.cards import Lines, row

# Each keyword, and how many volumetric terms (J - 1)^2i / Di it has beyond the first.
_RUBBERS = {"mooney-rivlin": ("MOONEY-RIVLIN", 0), "neo-hooke": ("NEO HOOKE", 0), "yeoh": ("YEOH", 2)}
_NO_TERM = 1e30  # CalculiX would replace a Di of 0 by a default of its own
_NEXT_TO_NOTHING = 1e-3


def solid_section(name: str, material: Material) -> Lines:
    """The material of the element set `name`. Under NLGEOM, *ELASTIC is linear in Green's strain."""
    section = f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
    yield from (f"*MATERIAL, NAME={name}", "*DENSITY", row(material.density))
    if isinstance(material, Linear):
        yield from ("*ELASTIC", row(material.young, material.poisson), section)
    elif isinstance(material, Rubber):
        *constants, bulk = material.constants
        keyword, higher_terms = _RUBBERS[material.model]
        yield from (f"*HYPERELASTIC, {keyword}", row(*constants, 2 / bulk, *[_NO_TERM] * higher_terms), section)
    else:  # the axes are 1 radial, 2 along the belt, 3 across it
        along, across, shear = material.young_along, material.young_across, material.shear_along
        poissons = material.poisson_along * across / along, material.poisson_across, material.poisson_along
        yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
        yield row(across, along, across, *poissons, shear, across / (2 * (1 + material.poisson_across)))
        yield row(shear)
        yield from (f"*ORIENTATION, NAME={name}, SYSTEM=CYLINDRICAL", "0, 0, 0, 0, 0, 1")
        yield f"{section}, ORIENTATION={name}"


def fibre_section(name: str, rubber: Rubber) -> Lines:
    """Its short fibres alone. What they do not resist is next to nothing, as an element's own modes need something."""
    modulus, shear = rubber.short_fibres or 0.0, rubber.fibre_shear
    rest = _NEXT_TO_NOTHING * modulus
    yield from (f"*MATERIAL, NAME={name}", "*ELASTIC, TYPE=ENGINEERING CONSTANTS")
    yield from (row(rest, rest, modulus, 0, 0, 0, rest, shear), row(shear))
    yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"


def missing_law(name: str, material: Material) -> str | None:
    """A warning, if CalculiX has no equivalent of this material."""
    if isinstance(material, Linear) and material.strain != "green":
        return (
            f"CalculiX has no equivalent of `strain: {material.strain}`, so the deck makes {name!r} linear "
            "in Green's strain, which is stiffer in tension. To compare like with like, run fembelt with "
            "`strain: green` for this material."
        )
    return None
