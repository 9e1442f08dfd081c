"""What the parts of a drive are called in a result folder."""

from fembelt.case import Case

# A toothed belt's cords are one thin sheet with their EA. Its stress is mostly that of its own bending, which their
# filaments do not have, so it is kept apart from the stresses that say something of the belt.
CORD_SHEET = "cord"


def cord_sheet(case: Case) -> str | None:
    """The name of that material, if the belt has teeth."""
    return CORD_SHEET if case.belt.section.toothed else None


def mesh_dependent_peaks(case: Case) -> list[str]:
    """The materials beside a far stiffer one: their stress has no bound where their layer meets the surface."""
    stiffest = max(material.axial_modulus for material in case.materials.values())
    return [name for name, material in case.materials.items() if material.axial_modulus < stiffest / 2]


def pulley_column(name: str, key: str) -> str:
    return f"pulleys.{name}.{key}"


def span_column(span: int, key: str) -> str:
    return f"spans.{span}.{key}"


def span_names(case: Case) -> list[str]:
    return [span.phrase for span in case.fit.names.spans]


def region_names(case: Case) -> list[str]:
    """In the order of travel: pulley i at 2 i, and the span that leaves it at 2 i + 1."""
    return [name for pair in zip(case.pulleys.names, span_names(case), strict=True) for name in pair]


def pulley_phrase(case: Case, name: str) -> str:
    return case.fit.names.pulleys[case.pulleys.names.index(name)].phrase


def series_part(case: Case, name: str) -> tuple[str, str]:
    """A pulley's name in the time series, and the stem of its files."""
    return "belt pulley" if name == "belt" else name, case.fit.names.pulleys[case.pulleys.names.index(name)].stem
