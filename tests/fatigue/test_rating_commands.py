import json
import re
import subprocess
import sys
import zipfile

import pytest

from fembelt.cli.app import main
from fembelt.display import shown_in
from fembelt.fatigue import rate
from fembelt.views.rating_charts import power_chart, sn_chart

DRIVE = ["--speed", "1500rpm", "--driver", "180mm", "--driven", "360", "--length", "2.5m"]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fembelt", "rating", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_thesis_table_says_that_it_is_not_for_design(run, tmp_path):
    status, out, err = run("table", "spa", "--mode", "Thesis", "--csv", "spa.csv")
    header, first, *rest = (tmp_path / "spa.csv").read_text().splitlines()
    assert (status, header, len(rest)) == (0, "rpm,diameter_mm,power_w", 892)
    assert [float(cell) for cell in first.split(",")] == pytest.approx([100, 90, 654.748], rel=1e-6)
    assert "not for design" in out and "926 h" in out and "unsafe" in err


def test_json_cells_carry_their_lives(run):
    (cell,) = json.loads(run("table", "SPA", "--diameter", "180", "--speed", "1500rpm", "--json")[1])["cells"]
    expected = {"rpm": 1500, "diameter_mm": 180, "power_w": 12464.07, "life_hours": 1964.876}
    assert cell == pytest.approx(expected)


def test_nothing_is_written_if_any_file_would_be_replaced(run, tmp_path):
    (tmp_path / "old.xlsx").write_text("kept")
    arguments = ("table", "SPA", "--csv", "new.csv", "--xlsx", "old.xlsx")
    assert run(*arguments)[0] == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
    assert run(*arguments, "--force")[0] == 0
    assert zipfile.is_zipfile(tmp_path / "old.xlsx")


def test_workbook_has_a_log_log_chart_and_keeps_a_name_as_text(run, tmp_path):
    (tmp_path / "belt.yaml").write_text("based_on: SPA\nname: =Power!A9+1\n")
    assert run("table", "belt.yaml", "--xlsx", "belt.xlsx")[0] == 0
    with zipfile.ZipFile(tmp_path / "belt.xlsx") as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    assert "<t>=Power!A9+1" in parts["xl/sharedStrings.xml"]
    assert "<v>12464.07" in parts["xl/worksheets/sheet1.xml"]
    assert not re.search(r"<f[ >]|<c:f>[^<]*A9\+1", "".join(parts.values()))
    chart = parts["xl/charts/chart1.xml"]
    assert (chart.count("<c:logBase"), chart.count("<c:ser>")) == (2, 16)


def test_belts_and_life(run):
    duty = ["--load-class", "1", "--hours-per-day", "8"]
    count = json.loads(run("belts", "SPA", "--power", "30kW", *DRIVE, *duty, "--json")[1])
    assert (count["belts"], count["c3"], round(count["centre_distance_mm"], 2)) == (3, 1.2, 820.95)
    assert re.search(r"Life, h +3487\b", run("life", "SPA", "--power", "24kW", "--belts", "2", *DRIVE)[1])


def test_charts_place_a_design_point_and_keep_a_name_as_text(run, tmp_path):
    out = run("chart", "--power", "150kW", "--speed", "1500rpm", "--out", "all.svg", "--json")[1]
    assert json.loads(out)["sections"] == ["SPA"]
    (tmp_path / "belt.yaml").write_text("based_on: SPA\nname: $\\bad{$\n")
    assert run("chart", "belt.yaml", "--sn")[0] == 0
    assert (tmp_path / "rating-chart.png").read_bytes().startswith(b"\x89PNG")


COMMANDS = [
    ["summary", "SPA"],
    ["table", "SPA", "--life-hours", "25000"],
    ["belts", "SPA", "--power", "30kW", *DRIVE],
    ["life", "SPA", "--power", "3kW", "--speed", "8000rpm", "--driver", "80mm"],
    ["chart", "SPA", "--force", "--out", "chart.svg"],
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_us_units_leave_no_metric_figure_in_the_text_and_do_not_reach_the_json(run, command):
    status, out, err = run(*command, "--units", "us")
    assert status == 0 and not re.findall(r"[\d,] (?:mm|kW|W|N|MPa|m/s|kg/m)\b", out + err)
    assert run(*command, "--units", "us", "--json") == run(*command, "--json")


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_every_command_says_that_a_runout_was_left_out(run, tmp_path, command):
    (tmp_path / "tests.csv").write_text("load_kg,life_h\n200,82\n180,150\n120,>500\n")
    assert "1 run-out is left out" in run(*command, "--tests", "tests.csv")[2]


def test_a_table_in_us_units_writes_metric_files(run, tmp_path):
    cell = ["--diameter", "180", "--speed", "1500rpm"]
    out = run("table", "SPA", *cell, "--units", "us", "--csv", "a.csv", "--xlsx", "a.xlsx")[1]
    assert [float(word) for word in out.split()[-3:]] == pytest.approx([180 / 25.4, 1500, 12464 / 745.7], rel=1e-3)
    assert "1500,180,12464.0" in (tmp_path / "a.csv").read_text()
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        text = book.read("xl/sharedStrings.xml").decode()
    assert "2000 mm belt: a life" in text and "lbf" not in text


def test_charts_in_us_units():
    with shown_in("us"):
        (powers,), (tensions,) = power_chart(rate("SPA"), (7457, 1000)).axes, sn_chart([rate("SPA")]).axes
    lines = {line.get_label(): line.get_xydata() for line in powers.lines}
    assert (powers.get_xlabel(), tensions.get_ylabel()) == ("Power, hp", "Peak tension, lbf")
    assert (lines["7.087 in"][14, 0], lines["design point"][0, 0]) == pytest.approx((12464 / 745.7, 10), rel=1e-4)
    assert all(280 < load < 520 for line in tensions.lines for load in line.get_ydata())  # 1442 to 2015 N, and margins


def test_power_chart_has_power_across_and_speed_up():
    (axes,) = power_chart(rate("SPA")).axes
    curve = next(line for line in axes.lines if line.get_label() == "180 mm")
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert curve.get_xydata()[14] == pytest.approx([12.46407, 1500])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["table", "SPC"], "no fatigue data"),
        (["table", "SPX"], "neither a built-in belt"),
        (["table", "points.csv"], "--tests"),
        (["table", "SPA", "--diameter", "0.18"], "diameter in mm"),
        (["table", "SPA", "--life-hours", "nan"], "--life-hours"),
        (["belts", "SPA", "--power", "30", *DRIVE], "--power: '30' needs a unit"),
        (["belts", "SPA", "--power", "3kW", *DRIVE, "--centre", "800"], "not both"),
        (["chart", "SPA", "--out", "chart.doc"], ".png"),
    ],
)
def test_bad_input_names_its_cause(run, arguments, cause):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_table_needs_no_numerical_library():
    script = (
        "import sys; from fembelt.cli.app import app\n"
        "app(['rating', 'table', 'SPA'], standalone_mode=False)\n"
        "sys.exit(' '.join({'numpy', 'scipy', 'numba', 'skfem', 'gmsh', 'pyvista'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
