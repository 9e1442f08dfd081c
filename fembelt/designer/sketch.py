"""The text of a case, as far as it can be understood."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from pydantic import ValidationError

from fembelt.case import Belt, Case
from fembelt.case.drive.fit import LayoutError
from fembelt.case.size.limits import transient_steps
from fembelt.case.size.mesh import mesh_size
from fembelt.errors import InputError
from fembelt.geometry import Fault, Layout
from fembelt.reading import Document, fold, parse_yaml
from fembelt.reading.document import entry, spelling
from fembelt.studies.sensitivity.mesh import refinements

# The designer solves after every change, so its limits are below those of `fembelt run`.
MAX_ELEMENTS, MAX_MEMORY_GB, MAX_STEPS = 40_000, 1, 50_000

SHORT_FORM = ("driver", "driven")
NEW_DRIVE = """\
# Drag a pulley, fill in the form, or edit this text: each follows the others.
name: New drive
belt: {section: SPA}
pulleys:
  motor: {at: [0, 0], diameter: 140 mm}
  machine: {at: [500, 0], diameter: 250 mm, power: 3 kW}
mount: {tension: recommended}
run: {speed: 1450 rpm}
"""


@dataclass(frozen=True)
class Sketch:
    """Sketches are shared, so nothing may change their data."""

    text: str
    document: Document = field(default_factory=lambda: Document(None))
    case: Case | None = None
    error: InputError | None = None  # if there is no case
    layout: Layout | None = None  # of the belt at rest; an impossible one can be drawn all the same
    faults: tuple[Fault, ...] = ()

    @property
    def units(self) -> str:
        return "us" if fold(self.typed("units")) == "us" else "metric"

    @property
    def pulley_names(self) -> list[str]:
        """As typed, in the order of travel."""
        pulleys = self.typed("pulleys")
        if not isinstance(pulleys, dict):
            return []
        is_short = set(map(fold, pulleys)) == set(SHORT_FORM) and not self.is_placed
        return [spelling(pulleys, name) for name in SHORT_FORM] if is_short else list(pulleys)

    @property
    def is_placed(self) -> bool:
        return has_places(self.document.data)

    @property
    def has_axial_force(self) -> bool:
        return any(self.typed("pulleys", name, "axial_force") for name in self.pulley_names)

    @cached_property
    def belt(self) -> Belt | None:
        """Which may be valid where the case is not."""
        with suppress(ValidationError):
            return self.case.belt if self.case else Belt.model_validate(self.typed("belt"))
        return None

    @cached_property
    def as_shown(self) -> "Sketch":
        """A run that follows time is too slow to solve after each change, so the page shows steady running."""
        return replace(self, case=self.case.in_steady_running()) if self.case and self.case.drive.follows_time else self

    def typed(self, *key: str) -> Any:
        return typed_at(self.document.data, *key)

    def valid_case(self) -> Case:
        if self.case is None:
            assert self.error
            raise InputError(str(self.error), self.error.problems)
        return self.case

    def case_to_solve(self) -> Case:
        """Raises InputError for one that is too large."""
        case, instead = self.valid_case(), "Save the case, and solve it with `fembelt run`"
        self._require_room(case, "", instead)
        if (steps := transient_steps(case)) > MAX_STEPS:
            why = f"about {steps:.0f} steps are too many for the designer, whose limit is {MAX_STEPS}"
            raise self.document.error([(("run",), f"{why}. {instead}")])
        return case

    def require_room_to_study(self) -> None:
        """Raises InputError if a finer mesh, which the study of sureness solves too, is too large."""
        case, instead = self.case_to_solve(), "Save the case, and study it with `fembelt sensitivity`"
        for finer in refinements(case):
            self._require_room(case.with_changes(finer.changes), "the study needs a finer mesh, and its ", instead)

    def _require_room(self, case: Case, whose: str, instead: str) -> None:
        size = mesh_size(case)
        if size.elements > MAX_ELEMENTS or size.memory_bytes > MAX_MEMORY_GB * 1e9:
            why = (
                f"{whose}{size.elements} elements in about {size.memory_bytes / 1e9:.1f} GB are too many for the "
                f"designer, whose limit is {MAX_ELEMENTS} elements or {MAX_MEMORY_GB} GB"
            )
            raise self.document.error([(("mesh",), f"{why}. {instead}")])


@lru_cache(maxsize=8)  # a drag starts from one text many times, and its last one is then solved
def sketch_of(text: str) -> Sketch:
    document = Document(None)
    try:
        document = parse_yaml(text)
        case = Case.from_document(document, folder=None)
    except InputError as error:
        layout, faults = (error.layout, error.faults) if isinstance(error, LayoutError) else (None, ())
        return Sketch(text, document, None, InputError(str(error), error.problems), layout, faults)
    return Sketch(text, document, case, None, case.fit.layout)


def typed_at(data: Any, *key: str) -> Any:
    """However the keys are spelt; None if one is missing."""
    for part in key:
        data = entry(data, part)
    return data


def has_places(data: Any) -> bool:
    """Whether a case is typed as a layout."""
    pulleys = entry(data, "pulleys")
    return isinstance(pulleys, dict) and any(entry(pulley, "at") is not None for pulley in pulleys.values())
