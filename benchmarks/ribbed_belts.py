"""The figures of docs/ribbed-belts.md: python benchmarks/ribbed_belts.py [ribs] [slip] [banded] [washer] [mesh]"""

import sys
import time
from pathlib import Path

import fembelt
from fembelt.case.shipped import example_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from random_drives import KINDS
from ribbed_drives import banded_and_singles, gross_slip, ribbed, washing_machine


def solved(case: fembelt.Case, changes: dict | None = None) -> dict:
    return fembelt.simulate(case.with_changes(changes or {}), frames=False).summary


def ribs() -> None:
    solved(ribbed(1))  # loads the kernels
    for count in 1, 6, 24:
        started = time.process_time()
        results = fembelt.simulate(ribbed(count), frames=False)
        seconds, size = time.process_time() - started, (results.folder / "run.vtu").stat().st_size / 1e6
        peaks = ", ".join(f"{peak:.5g}" for peak in results.summary["run"]["peak_von_mises_mpa"].values())
        unknowns = results.summary["mesh"]["unknowns"]
        print(f"{count} ribs: {unknowns} unknowns, {seconds:.1f} s, {size:.1f} MB a state, peaks of {peaks} MPa")


def slip() -> None:
    for friction in 0.2, 0.3:
        flat, found, wedge = gross_slip(friction=friction)
        print(f"friction {friction}: tight over slack {found:.3g}, between {flat:.3g} and {wedge:.3g}")


def banded() -> None:
    for section in "B", "SPZ", "SPB", "5V":
        one, singles = banded_and_singles(section)
        belts = {"tight_tension_n": 3, "slack_tension_n": 3, "shaft_load_n": 1, "driven_speed_rad_s": 1}
        print(section, *(f"{key} {one[key] / singles[key] / count - 1:+.2%}" for key, count in belts.items()))


def washer() -> None:
    for changes in (
        {},
        {"mesh.preset": "fine"},
        {"contact.friction": 0.5},
        {"mount.span_tension": 120},
        {"mount": {"tension": "recommended"}},
        {"materials.base_rubber.young": 30},
        {"materials.base_rubber.young": 60},
        {"materials.base_rubber.short_fibres": 187},
        {"pulleys.driver.diameter": 52, "run.speed": f"{1400 * 282.5 / 54.5} rpm"},
    ):
        summary = solved(washing_machine(), changes)
        drum = summary["run"]["pulleys"]["driven"]
        loaded, tension = drum["speed_rpm"] / 1400, summary["mount"]["span_tension_n"]
        print(changes, f"at {tension:.0f} N: {loaded - 1:+.2%}, unloaded {loaded / (1 - drum['speed_loss']) - 1:+.2%}")


def mesh() -> None:
    shipped = [fembelt.load_case(example_path(name)) for name in ("accessory-drive", "banded-drive")]
    for case in *shipped, *(KINDS["ribbed"](seed) for seed in range(1000, 1007)):
        default, fine = (solved(case, {"mesh.preset": preset})["run"] for preset in ("default", "fine"))
        pairs = zip(default["spans"], fine["spans"], strict=True)
        tension = max(abs(new["tension_n"] / old["tension_n"] - 1) for old, new in pairs)
        old, new = default["peak_von_mises_mpa"], fine["peak_von_mises_mpa"]
        peaks = (f"{name} {new[name] / old[name] - 1:+.1%}" for name in old)
        print(f"{case.name}, {case.belt.section.name}: tensions {tension:.2%},", *peaks)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (ribs, slip, banded, washer, mesh)}
    for name in sys.argv[1:] or studies:
        studies[name]()
