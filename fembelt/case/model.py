"""The case: its parts, and what each needs of the others."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import Field, PrivateAttr, ValidationError, ValidationInfo, field_validator, model_validator

from fembelt.case.belt.belt import NOT_CROSSED, Belt
from fembelt.case.belt.body import body_of
from fembelt.case.belt.marked import plain_shape
from fembelt.case.drive.consistency import load_mistakes, mount_mistakes, require_in_the_grooves
from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import Fit, LayoutError, Misfit
from fembelt.case.drive.layout_form import layout_fit
from fembelt.case.drive.short_form import short_form_fit
from fembelt.case.drive.variator import with_the_gap_found
from fembelt.case.files.changes import Changes, changed
from fembelt.case.files.writing import as_typed
from fembelt.case.materials.models import Material, MaterialField
from fembelt.case.materials.naming import materials_of
from fembelt.case.pulleys.pulleys import Pulleys
from fembelt.case.references import ReferenceFigure
from fembelt.case.settings import ContactSettings, Mesh, Mount, Run, SolverSettings
from fembelt.case.size.limits import excesses
from fembelt.display import System, shown_in
from fembelt.errors import InputError
from fembelt.reading import Document, Mistake, Record, fold, validate
from fembelt.reading.document import entry
from fembelt.reading.fields import AnyCase, Flag, Text
from fembelt.reading.record import mistakes_in, notes_of, refuse

DEFAULT_LAPS = 3  # of a transient run: the stretch of mounting has evened out by then

Part = TypeVar("Part", bound=Record)


@dataclass
class _Origin:
    """How a case was typed. Two cases that mean the same are equal whatever their origins."""

    document: Document | None = field(default=None, compare=False)
    folder: Path | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)


@dataclass
class _Derived:
    """What follows from a case's keys, kept from its first use. It has no part in comparing cases."""

    drive: CaseDrive | None = field(default=None, compare=False)
    fit: Fit | None = field(default=None, compare=False)


class Case(Record):
    """A belt, its pulleys, and how it is mounted and run."""

    REFUSED: ClassVar[Mapping[str, str]] = {"crossed": NOT_CROSSED}

    # A part is checked against those above it as soon as they are valid, whatever is wrong elsewhere.
    name: Text = Field(default="Belt drive", description="The title of the results.")
    belt: Belt
    materials: dict[str, MaterialField] = Field(
        default_factory=dict, validate_default=True, description="By the names that the layers use."
    )
    pulleys: Pulleys = Field(
        description="By your own names, in the order in which the belt meets them; the first drives."
    )
    contact: ContactSettings = Field(default=ContactSettings(), validate_default=True)
    run: Run | None = Field(default=None, description="Leave it out to mount only.")
    mount: Mount = Field(
        default=Mount(),
        validate_default=True,
        description="One of its first seven keys gives the tension, unless a layout's length or tensioner does.",
    )
    mesh: Mesh = Mesh()
    solver: SolverSettings = SolverSettings()
    checks: Flag = Field(
        default=True, description="`false` is for a benchmark: no verdict, no advice to a fitter, and no efficiency."
    )
    units: Annotated[System, AnyCase()] = Field(
        default="metric", description="`us` shows inches, lbf, hp and psi in the terminal, the pictures and the report."
    )
    references: tuple[ReferenceFigure, ...] = Field(
        default=(), description="Figures that the results should have. They are shown beside those found."
    )

    _origin: _Origin = PrivateAttr(default_factory=_Origin)
    _derived: _Derived = PrivateAttr(default_factory=_Derived)

    @property
    def drive(self) -> CaseDrive:
        kept = self._derived
        kept.drive = kept.drive or CaseDrive(
            self.belt, self.pulleys, self.mount, self.run, body_of(self.belt, self.materials)
        )
        return kept.drive

    @property
    def axial_stiffness(self) -> float:
        """EA of one belt, in N."""
        return self.drive.axial_stiffness

    @property
    def mass_per_length(self) -> float:
        """Of one belt, in t/mm."""
        return self.drive.mass_per_length

    @property
    def fit(self) -> Fit:
        kept = self._derived
        kept.fit = kept.fit or _fit(self.drive)
        return kept.fit

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading."""
        return self._origin.notes

    @classmethod
    def from_document(cls, document: Document, folder: Path | None) -> Self:
        """Validate a case whose relative paths start from `folder`. Without one it may name no file."""
        notes = list(document.notes)
        misfits: list[Misfit] = []
        units = "us" if fold(entry(document.data, "units")) == "us" else None  # for its mistakes
        try:
            typed_belt = entry(document.data, "belt")
            with shown_in(units):
                case = validate(
                    document,
                    cls,
                    folder=folder,
                    notes=notes,
                    typed_belt=typed_belt,
                    typed=document.data,
                    misfits=misfits,
                )
        except InputError as error:
            if misfits and misfits[0].layout:
                raise LayoutError(str(error), misfits[0].layout, misfits[0].faults, error.problems, units) from None
            raise
        case._origin = _Origin(document, folder, tuple(dict.fromkeys(notes)))
        return case

    @property
    def frictions(self) -> list[float]:
        """Of each pulley."""
        return [self.contact.friction if one.friction is None else one.friction for _, one in self.pulleys]

    def with_changes(self, changes: Changes) -> Self:
        """The case that the file would give with these dotted keys set: `{"contact.friction": 0.3}`."""
        if (document := self._origin.document) is None:
            return self.from_document(changed(Document(as_typed(self)), changes), Path.cwd())
        return self.from_document(changed(document, changes), self._origin.folder)

    def in_steady_running(self) -> Self:
        """A transient case at its highest speed and its whole load; any case without the search for its slip limit."""
        if not self.run:
            return self
        steady = {"method": "steady", "margin": False} | dict.fromkeys(("schedule", "angle", "duration"))
        return self.model_copy(update={"run": self.run.model_copy(update=steady)})

    def unjudged(self) -> Self:
        """Without `checks`, `units` and `references`: what is left decides the figures."""
        return self.model_copy(update={"checks": True, "units": "metric", "references": ()})

    def missing_mesh_file(self) -> InputError | None:
        """Not a mistake of the case itself: a result folder's case must open after its mesh has moved."""
        if self.mesh.file is None or os.path.isfile(self.mesh.file):  # noqa: PTH113
            return None
        document = self._origin.document or Document(None)
        return document.error([(("mesh", "file"), f"there is no file {self.mesh.file}")])

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        if update:
            copy._origin = _Origin(notes=self.notes)  # the file no longer describes it
            copy._derived = _Derived()
        return copy

    def mistakes(self) -> Iterator[Mistake]:
        return excesses(self)

    @field_validator("materials", mode="wrap")
    @classmethod
    def _of_the_layers(cls, given: Any, handler: Any, info: ValidationInfo) -> dict[str, Material]:
        valid, belt = info.data.get("belt"), (info.context or {}).get("typed_belt")
        if valid and not plain_shape(entry(belt, "section")):  # once spelt out, that is like a belt of the user's own
            belt = valid.model_dump()
        typed, found = materials_of(belt, given, notes_of(info))
        try:
            materials = handler(typed)
        except ValidationError as error:
            found += mistakes_in(error)
        refuse(found)
        return materials

    @field_validator("references", mode="before")
    @classmethod
    def _as_a_list(cls, given: Any) -> Any:
        return () if given is None else [given] if isinstance(given, Mapping) else given

    @field_validator("pulleys")
    @classmethod
    def _grooved_for_the_belt(cls, pulleys: Pulleys, info: ValidationInfo) -> Pulleys:
        if belt := info.data.get("belt"):
            pulleys = pulleys.for_belt(belt.section)
            refuse(pulleys.mismatches(belt.section, belt.whole_width))
            if pulleys.clamped is not None and info.data.get("materials"):
                typed = (info.context or {}).get("typed")
                mount, contact = _ahead(Mount, entry(typed, "mount")), _ahead(ContactSettings, entry(typed, "contact"))
                drive = CaseDrive(belt, pulleys, mount, None, body_of(belt, info.data["materials"]))
                pulleys = with_the_gap_found(drive, contact.friction)
                refuse(pulleys.mismatches(belt.section, belt.whole_width))
        return pulleys

    @field_validator("contact")
    @classmethod
    def _of_the_belts_material(cls, contact: ContactSettings, info: ValidationInfo) -> ContactSettings:
        belt, typed = info.data.get("belt"), (info.context or {}).get("typed_belt")
        if not (belt and belt.sold_as and entry(typed, "material")) or "friction" in contact.model_fields_set:
            return contact
        return contact.model_construct(contact.model_fields_set, **dict(contact) | {"friction": belt.sold_as.friction})

    @field_validator("run")
    @classmethod
    def _loaded_once(cls, run: Run | None, info: ValidationInfo) -> Run | None:
        pulleys = info.data.get("pulleys")
        if run is None or pulleys is None:
            return run
        refuse(load_mistakes(pulleys, run))
        is_for_the_pulleys = len(pulleys) > 2 or pulleys.driven.load_torque or pulleys.driven.power
        return run.model_copy(update={"load_torque": None, "power": None}) if is_for_the_pulleys else run

    @field_validator("mount")
    @classmethod
    def _within_reach(cls, mount: Mount, info: ValidationInfo) -> Mount:
        belt, pulleys, materials = (info.data.get(key) for key in ("belt", "pulleys", "materials"))
        if not (belt and pulleys and "run" in info.data and (materials or mount.target == "centre_distance")):
            return mount
        if pulleys.clamped is not None and not materials:
            return mount
        drive = CaseDrive(belt, pulleys, mount, info.data["run"], body_of(belt, materials))
        refuse(mount_mistakes(drive))
        mount = mount.model_copy(update={"seated": True}) if pulleys.are_placed or drive.why_seated else mount
        try:
            require_in_the_grooves(drive, _fit(replace(drive, mount=mount)))
        except Misfit as misfit:
            (info.context or {}).get("misfits", []).append(misfit)
            refuse(misfit.mistakes)
        return mount

    @model_validator(mode="after")
    def _of_some_length(self) -> Self:
        if self.run and self.run.method == "transient" and not (self.run.total_angle or self.run.schedule):
            angle = DEFAULT_LAPS * self.fit.length / self.drive.radii[0]
            self.__dict__["run"] = self.run.model_copy(update={"angle": angle})
            self._derived = _Derived()
        return self


def _ahead(kind: type[Part], typed: Any) -> Part:
    """A part that is validated later, which is when its mistakes are reported."""
    with suppress(ValidationError):
        return kind.model_validate(typed or {})
    return kind()


@lru_cache(maxsize=16)  # validation fits the belt before there is a case to keep the result
def _fit(drive: CaseDrive) -> Fit:
    return layout_fit(drive) if drive.pulleys.are_placed else short_form_fit(drive)
