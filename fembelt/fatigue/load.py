"""The way in: a belt by its name or its file, and a rating of it with the user's options."""

import unicodedata
from dataclasses import replace
from os import PathLike
from pathlib import Path

from fembelt.catalogue.sections import v_section_names
from fembelt.catalogue.tables import choose
from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests, built_in_belts
from fembelt.fatigue.drive import require_between
from fembelt.fatigue.rating import MAX_SPEED_M_PER_S, Rating
from fembelt.fatigue.thesis import ThesisRating

FilePath = str | PathLike[str]
_LONGEST_NAME = 20  # characters: a longer word was meant for a file, not a section


def load_belt(belt: BeltTests | FilePath, tests: FilePath | None = None) -> BeltTests:
    """SPZ, SPA, SPB, SPC or a YAML file; a CSV file of `tests` replaces its fatigue tests."""
    if not isinstance(belt, BeltTests):
        name = unicodedata.normalize("NFKC", belt).strip().upper() if isinstance(belt, str) else ""
        belt = built_in_belts().get(name) or _from_file(Path(belt))
    if tests is None:
        return belt
    from fembelt.fatigue.csv_tests import with_tests_from  # pydantic is slow to import, and only files need it

    return with_tests_from(belt, Path(tests))


def rate(
    belt: BeltTests | FilePath,
    mode: str = "physical",
    *,
    tests: FilePath | None = None,
    life_hours: float | None = None,
    endurance_peaks: float | None = None,
    test_tension_ratio: float | None = None,
    max_speed_m_per_s: float | None = None,
) -> Rating:
    """Rate a belt. The `thesis` mode reproduces Chu (2007) with its errors, and is not for design."""
    belt = load_belt(belt, tests)
    if endurance_peaks is not None:
        require_between("The endurance peaks", endurance_peaks, 1e3, 1e12)
        if life_hours is not None:
            raise InputError("Give the life in hours or in endurance peaks, not both.")
        belt = replace(belt, endurance_peaks=endurance_peaks, last_printed_rpm=())
    if test_tension_ratio is not None:
        require_between("The test tension ratio (tight over slack)", test_tension_ratio, 1, 1000)
        belt = replace(belt, test_tension_ratio=test_tension_ratio)
    if life_hours is not None:
        require_between("The life in hours", life_hours, 1, 1e6)
    if max_speed_m_per_s is not None:
        require_between("The speed limit", max_speed_m_per_s, 1, 100, "m/s")
    if choose("mode", mode, (Rating.mode, ThesisRating.mode)) == Rating.mode:
        return Rating(belt, life_hours, max_speed_m_per_s or MAX_SPEED_M_PER_S)
    if life_hours or belt.test_tension_ratio or max_speed_m_per_s:
        raise InputError(
            "Thesis mode reproduces the printed tables: life_hours, test_tension_ratio and a speed limit "
            "are options of physical mode only."
        )
    return ThesisRating(belt)


def _from_file(path: Path) -> BeltTests:
    from fembelt.fatigue.reader import read_belt

    if path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(
            f"A CSV file holds fatigue tests only. Name the belt that they were run on, as in "
            f"`SPA --tests {path}`, or name the file under `tests` in a YAML file of test data."
        )
    if not path.suffix and len(path.parts) <= 1 and len(path.name) < _LONGEST_NAME and not path.exists():
        name = str(path).upper()
        hint = (
            f" For a maker's rating, use `fembelt design vbelt --section {name}`." if name in v_section_names() else ""
        )
        raise InputError(f"'{path}' is neither a built-in belt ({', '.join(built_in_belts())}) nor a file.{hint}")
    return read_belt(path)
