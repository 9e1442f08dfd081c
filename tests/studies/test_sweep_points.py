"""A sweep's input, folder and chart, without a cluster."""

import csv

import numpy as np
import pytest

import fembelt
from fembelt.case import parse_case
from fembelt.case.shipped import example_path
from fembelt.results.store.claim import claiming
from fembelt.studies.sweep.folder import SweepFolder
from fembelt.studies.sweep.points import plan_sweep
from fembelt.views.charts.sweep import sweep_chart

CASE = fembelt.load_case(example_path("industrial-drive"))
FRICTIONS = {"contact.friction": [0.2, 0.3]}


def digests(vary=(), designs=None):
    return [point.digest for point in plan_sweep(CASE, vary, designs).points]


def filled(folder, vary, outcome):
    """A folder in which every valid point has this outcome."""
    store = SweepFolder(folder, plan_sweep(CASE, vary, None))
    for point in store.plan.points:
        if point.job:
            store.add(point.digest, outcome, final=True)
    store.write()
    return store


def test_the_last_key_changes_fastest_and_defaults_follow_each_point():
    plan = plan_sweep(CASE, ["pulleys.driver.diameter=100,0.16 m", "belt.section=SPZ,SPA"], None)
    cases = [parse_case(point.job.case) for point in plan.points]
    found = [(case.belt.section.name, case.pulleys.driver.groove_angle) for case in cases]
    assert found == [("SPZ", 38), ("SPA", 34), ("SPZ", 38), ("SPA", 38)]


@pytest.mark.parametrize(
    "vary",
    [
        "contact.friction=0.2, 0.3,",
        ["Contact.Friction\uff1d0.2\uff0c0.3"],
        ["contact.friction=0,2;0,3"],
        ["contact={friction: 0.2, penalty_scale: 1},{friction: 0.3}"],
        {"contact.friction": np.array([0.2, 0.3])},
    ],
)
def test_values_mean_the_same_however_they_are_typed(vary):
    assert digests(vary) == digests(FRICTIONS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_designs_read_as_spreadsheets_save_them(tmp_path, encoding):
    text = "Études, v1.2;;\r\n;;\r\nNo.;Contact.Friction;run.power (kW)\r\n1;0,25;4,5\r\n;;\r\n2;;3\r\n"
    (file := tmp_path / "designs.csv").write_bytes(text.encode(encoding))
    clean = [{"contact.friction": 0.25, "run.power": "4.5 kW"}, {"run.power": "3 kW"}]
    assert digests(designs=file) == digests(designs=clean)
    assert "'No.'" in plan_sweep(CASE, (), file).notes[0]


def test_a_row_of_units_applies_to_the_numbers_below_it(tmp_path):
    (file := tmp_path / "designs.csv").write_text("belt.length,contact.friction,run.power\n[in],-,kW\n80,0.25,900 W\n")
    assert digests(designs=file) == digests(
        designs=[{"belt.length": "80 in", "contact.friction": 0.25, "run.power": "900 W"}]
    )


@pytest.mark.parametrize(
    ("vary", "designs", "cause"),
    [
        ((), None, "nothing to sweep"),
        (["contact.friction"], None, "KEY=V1,V2"),
        (["contact.friction= ,"], None, "no values"),
        (["contact.fricton=0.2,0.3"], None, "did you mean"),
        (["run.speed=1000,2000"], None, "unit"),
        (["contact.friction=0.2"], [{"Contact.Friction": 0.3}], "varied twice"),
        ((), [{"contact.friction": 0.3, "status": "new"}], "of its own"),
        ({f"key.{index}": range(10) for index in range(9)}, None, "1000000000 points, and the limit is 10000"),
        ({"contact.friction": range(10**12)}, None, "limit is 10000"),
    ],
)
def test_a_wrong_sweep_is_refused_before_anything_is_written(tmp_path, vary, designs, cause):
    with pytest.raises(fembelt.InputError, match=cause):
        fembelt.sweep(CASE, vary, designs=designs, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_point_is_known_by_its_meshs_content_and_not_its_place(tmp_path):
    files = [tmp_path / name / "belt.vtu" for name in "abc"]
    for file, content in zip(files, (b"one", b"one", b"two"), strict=True):
        file.parent.mkdir()
        file.write_bytes(content)
    first, moved, other, missing = plan_sweep(CASE, {"mesh.file": [*files, "gone.vtu"]}, None).points
    assert first.digest == moved.digest != other.digest
    assert str(tmp_path) not in first.job.case and "no file" in missing.error


def test_a_sweep_may_grow_but_not_drop_finished_points(tmp_path):
    filled(tmp_path, FRICTIONS, {"status": "slipping"})
    grown = SweepFolder(tmp_path, plan_sweep(CASE, {"contact.friction": [0.1, "0.30", 9, 0.2]}, None))
    assert [row["status"] for row in grown.rows()] == ["pending", "slipping", "invalid", "slipping"]
    other, table = plan_sweep(CASE, {"contact.friction": [0.2]}, None), (tmp_path / "sweep.csv").read_bytes()
    with pytest.raises(fembelt.InputError, match="another sweep"):
        SweepFolder(tmp_path, other)
    assert (tmp_path / "sweep.csv").read_bytes() == table


def test_a_damaged_record_or_a_lost_worker_leaves_the_point_to_do(tmp_path):
    store = filled(tmp_path, FRICTIONS, {"status": "slipping"})
    first, second = (tmp_path / "points").iterdir()
    first.write_text("{")
    second.unlink()
    store.add(second.stem, {"status": "failed"}, final=False)
    assert not SweepFolder(tmp_path, store.plan).outcomes


def test_other_files_and_a_running_sweep_are_left_alone(tmp_path):
    (tmp_path / "sweep.csv").write_text("mine")
    with pytest.raises(fembelt.InputError, match="--force"):
        fembelt.sweep(CASE, FRICTIONS, out=tmp_path)
    with claiming(tmp_path), pytest.raises(fembelt.InputError, match="Another run"):
        fembelt.sweep(CASE, FRICTIONS, out=tmp_path, overwrite=True)
    assert (tmp_path / "sweep.csv").read_text() == "mine"


def test_users_text_stays_text_in_the_table_and_the_chart(tmp_path):
    filled(tmp_path, {"name": ["=1+1", r"$\nope$"]}, {"status": "failed"})
    done = fembelt.sweep(CASE, {"name": ["=1+1", r"$\nope$"]}, out=tmp_path)
    assert (done.solved, done.counts["failed"]) == (0, 2) and (tmp_path / "sweep.png").exists()
    assert next(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))["name"] == "'=1+1"


def test_the_chart_has_a_line_for_each_value_of_the_other_key():
    rows = [
        {"point": 1, "a.b": a, "c.d": f"{c} kW", "status": "converged", "mount.shaft_load_n": a * c}
        for a in (1, 2)
        for c in (30, 4, 5)
    ]
    axes = sweep_chart(rows, ["a.b", "c.d"], "Title").axes[1]
    lines = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert (axes.get_xlabel(), lines["a.b = 2"]) == ("c.d, kW", [[4, 8], [5, 10], [30, 60]])
