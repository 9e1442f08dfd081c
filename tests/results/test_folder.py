import gc
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista
from drives import coarse, example
from program import FIGURES_ONLY, fembelt_says
from vtkmodules.vtkCommonDataModel import vtkTriQuadraticHexahedron

import fembelt
from fembelt.case.shipped import example_path
from fembelt.results.summary.stages import RunTally
from fembelt.solvers.ring import RingSolver

FORMAT_1 = Path(__file__).with_name("format-1")


def test_a_format_1_folder_opens_whole():
    """Never write this folder again: it stands for what users have stored."""
    results = fembelt.open_results(FORMAT_1)
    run = results.summary["run"]
    assert (results.status, results.states) == ("converged", ["mount", "run", "peak"])
    assert results.case.run.load_torque == 40e3
    assert results.history["shaft_load_n"][-1] == pytest.approx(run["shaft_load_n"], rel=0.01)
    assert results.traction["load_torque_nm"].max() == pytest.approx(run["max_torque_nm"])
    assert results.lap("peak")["von_mises_fibre_mpa"].max() == pytest.approx(run["peak_von_mises_mpa"]["fibre"])
    for state in (*results.states, *range(len(results.frames))):
        assert results.field(state)["von_mises"].max() > 0


def test_a_format_2_folder_opens_whole():
    """Never write this folder again either."""
    results = fembelt.open_results(FORMAT_1.with_name("format-2"))
    run = results.summary["run"]
    assert (results.status, results.case.pulleys.names) == ("converged", list(run["pulleys"]))
    assert results.case.pulleys["idler"].tensioner.force == 250
    assert results.history["spans.4.tension_n"][-1] == pytest.approx(run["spans"][4]["tension_n"], rel=0.01)
    assert results.traction["driver_torque_nm"].max() == pytest.approx(run["max_torque_nm"])
    assert results.lap("peak")["von_mises_web_mpa"].max() == pytest.approx(run["peak_von_mises_mpa"]["web"])
    for state in (*results.states, *range(len(results.frames))):
        assert results.field(state)["von_mises"].max() > 0


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    summary = json.loads((FORMAT_1 / "summary.json").read_text())
    (tmp_path / "summary.json").write_text(json.dumps(summary | {"format": 99}))
    with pytest.raises(fembelt.InputError, match=r"format 99.*Upgrade"):
        fembelt.open_results(tmp_path)


def test_a_truncated_field_file_is_named(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "cut")
    (folder / "run.vtu").write_bytes((FORMAT_1 / "run.vtu").read_bytes()[:9000])
    with pytest.raises(fembelt.InputError, match=r"run\.vtu is damaged"):
        fembelt.open_results(folder).field()


def test_the_summary_has_the_documented_keys(transient):
    summary, page = transient.summary, (Path(__file__).parents[2] / "docs" / "results.md").read_text()
    keys = {*summary, *summary["mount"], *summary["run"]}
    assert {"format", "seconds", "sink_mm", "settled", "efficiency", "settled_von_mises_mpa", "cutbacks"} <= keys
    assert [key for key in keys if f"`{key}`" not in page] == []


def test_the_stored_case_is_the_case_as_run(mounted):
    assert fembelt.load_case(mounted.folder / "case.yaml") == coarse("thesis-case0")


@pytest.mark.parametrize("order", [1, 2])
def test_fields_show_the_whole_belt_the_right_way_out(order):
    results = fembelt.simulate(example("thesis-case0", mesh__order=order, mesh__along=80), frames=False)
    belt = results.field("mount")
    assert belt.bounds.z_min == pytest.approx(-belt.bounds.z_max)
    assert belt["von_mises"].max() == pytest.approx(results.summary["mount"]["peak_von_mises_mpa"]["fibre"])
    points, cells = belt.points - belt["displacement"], belt.cell_connectivity.reshape(belt.n_cells, -1)
    if order == 2:
        places = np.reshape(vtkTriQuadraticHexahedron().GetParametricCoords(), (27, 1, 3))
        trilinear = np.prod(1 - np.abs(places - places[:8, 0]), axis=2)
        assert points[cells] == pytest.approx(trilinear @ points[cells[:, :8]], abs=0.3)
    volumes = pyvista.UnstructuredGrid({pyvista.CellType.HEXAHEDRON: cells[:, :8]}, points).compute_cell_sizes()[
        "Volume"
    ]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(93.6 * 2000, rel=0.005)


def test_no_stress_is_averaged_across_two_materials(mounted):
    belt = mounted.field()
    rubber = belt.extract_cells(belt["material"] == mounted.summary["mesh"]["materials"].index("rubber"))
    assert rubber["von_mises"].max() == pytest.approx(mounted.summary["mount"]["peak_von_mises_mpa"]["rubber"])
    assert rubber["von_mises"].max() < 0.02 * belt["von_mises"].max()


def test_the_lap_falls_from_the_tight_tension_to_the_slack_one_on_the_driver(steady):
    lap, run = steady.lap(), steady.summary["run"]
    assert list(dict.fromkeys(lap["region"])) == ["upper span", "driver", "lower span", "driven"]
    for span, name in ("upper span", "tight_tension_n"), ("lower span", "slack_tension_n"):
        assert np.median(lap["tension_n"][lap["region"] == span]) == pytest.approx(run[name], rel=1e-3)
    # A belt creeps backwards on the driver and forwards on the driven pulley.
    forwards = np.cos(np.radians(lap["sliding_angle_deg"]))
    assert np.nanmean(forwards[lap["region"] == "driver"]) < 0 < np.nanmean(forwards[lap["region"] == "driven"])


def test_a_peak_stays_where_it_arose_unless_a_later_one_is_clearly_higher():
    tally = RunTally(example("spa-loaded"))
    leads = [
        tally.add({"von_mises_cord_mpa": stress, "driver_angle_rad": 1.0}) for stress in (100, 100.1, 90, 100.2, 101)
    ]
    assert leads == [True, True, False, False, True]


def test_run_prints_its_summary_as_json_and_warns_of_the_overstretch(tmp_path):
    shutil.copy(example_path("thesis-case0"), case := tmp_path / "皮带 传动.yaml")
    done = fembelt_says("run", case.name, "--set", "mesh.preset=coarse", "--json", *FIGURES_ONLY, cwd=tmp_path)
    assert json.loads(done.stdout) == fembelt.open_results(tmp_path / "results" / case.stem).summary
    assert (done.returncode, "break at 11 to 13 %" in done.stderr, "100%" in done.stderr) == (0, True, True)


def test_an_overload_exits_with_3_and_the_torque_that_the_drive_carries(tmp_path):
    changes = "--set=mesh.preset=coarse", "--set=run.load_torque=150 N*m"
    done = fembelt_says("run", example_path("flat-benchmark"), *changes, "--json", "--out", tmp_path, *FIGURES_ONLY)
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["status"]) == (3, "slipping")
    assert f"at most {summary['run']['max_torque_nm']:.4g} N m" in done.stderr


def test_a_finished_run_frees_its_factors_without_waiting_for_the_collector():
    gc.collect()
    before = sum(type(thing) is RingSolver for thing in gc.get_objects())
    gc.disable()
    try:
        fembelt.simulate(coarse("thesis-case0"), frames=False)
        assert sum(type(thing) is RingSolver for thing in gc.get_objects()) == before
    finally:
        gc.enable()
