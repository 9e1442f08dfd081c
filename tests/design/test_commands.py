"""The commands as a user runs them, beginning with every example of docs/design.md and transcripts.md."""

import doctest
import inspect
import json
import re
import shlex
import sys
from pathlib import Path

import pytest

from fembelt import design
from fembelt.cli.app import main
from fembelt.cli.design import timing as design_timing
from fembelt.cli.design import vbelt as design_vbelt

PAGE = Path(__file__).parents[2] / "docs" / "design.md"
ON_THE_PAGE, OTHERS = (
    re.findall(r"```console\n(.*?)```", file.read_text(encoding="utf-8"), re.DOTALL)
    for file in (PAGE, Path(__file__).with_name("transcripts.md"))
)
EXAMPLES = ON_THE_PAGE + OTHERS
METRIC = re.compile(r"[\d,] ?(?:mm|kW|W|N|kgf|m/s|kg/m|PS)\b")
CONVEYOR = "fembelt design vbelt --power 22kW --speed 970rpm --ratio 3 --service-factor 1.3"


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(line):
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return command


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.split()[3])
def test_the_examples_show_what_the_commands_print(run, example):
    for exchange in re.split(r"^\$ ", example, flags=re.MULTILINE)[1:]:
        line, *shown = exchange.splitlines()
        status, out, err = run(line)
        assert status == (2 if "error:" in exchange else 0), err
        printed = [row.split() for row in (out + err).splitlines()]
        assert [row for row in shown if row.split() not in printed] == [], out + err


def test_the_page_shows_every_command():
    assert {example.split()[3] for example in ON_THE_PAGE} == {
        "geometry",
        "cones",
        "tensioner",
        "timing",
        "vbelt",
    }


def test_the_pages_python(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False)
    assert attempted and not failed
    assert round(design.drive_geometry("200 mm", "150 mm", centre="0.5 m").length_mm, 3) == 1551.029


@pytest.mark.parametrize(
    ("command", "function"),
    [(design_vbelt.vbelt, design.vbelt_drive), (design_timing.timing, design.timing_drive)],
)
def test_options_and_arguments_match(command, function):
    options = set(inspect.signature(command).parameters) - {"context", "as_json", "units", "write_case", "force"}
    assert options == set(inspect.signature(function).parameters)


def test_json_is_one_object_with_the_agreed_names(run):
    status, out, _ = run(f"{CONVEYOR} --optimize --json --write-case 'my drives/a.yaml'")
    figures = json.loads(out)
    names = ("section", "driver_mm", "driven_mm", "length_mm", "belts", "case_file")
    assert (status, *map(figures.get, names)) == (0, "C", 236, 710, 5000, 4, "my drives/a.yaml")
    assert figures["best"][0]["centre_distance_mm"] == figures["centre_distance_mm"]


def test_values_are_taken_as_people_type_them(run):
    typed = "--power '22 000 W' --speed '970\u00a0r/min' --ratio 6\uff1a2 --service-factor 1,3 --section \uff43"
    assert run(f"fembelt design vbelt {typed} --constants GB --json") == run(f"{CONVEYOR} --json")


def test_a_case_is_replaced_only_with_force(run, tmp_path):
    (tmp_path / "a.yaml").write_text("mine")
    assert run(f"{CONVEYOR} --write-case a.yaml")[0] == 2
    assert (tmp_path / "a.yaml").read_text() == "mine"
    assert run(f"{CONVEYOR} --write-case a.yaml --force")[0] == 0
    assert "span_tension" in (tmp_path / "a.yaml").read_text()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.split()[3])
def test_us_units_leave_no_metric_figure_in_the_text_and_do_not_reach_the_json(run, example):
    line = re.sub(r" --(write-case|units) \S+", "", example.splitlines()[0].removeprefix("$ "))
    assert not METRIC.findall("".join(run(f"{line} --units us")[1:]))
    assert run(f"{line} --units us --json") == run(f"{line} --json")


def test_us_units_convert_the_figures(run):
    out = run("fembelt design geometry --driver 4in --speed 1000rpm --pull 100lbf --section A --units US")[1]
    words = " ".join(out.split())
    # pi x 4 in x 1000 rpm is 1047 ft/min, and 33,000 lbf ft/min is 1 hp. The section breaks at 180 kgf.
    assert all(text in words for text in ("1047 ft/min", "power 3.17 hp", "200 lbf in", " 397 "))
    assert not METRIC.findall(out)


@pytest.mark.parametrize("limit", ["--max-centre 20in", "--max-belt-speed 1000ft/min", "--belts 1"])
def test_remedies_in_us_units_work(run, limit):
    asked = f"{CONVEYOR} --section C --optimise --units us {limit}"
    status, _, err = run(asked)
    remedies = re.findall(r"(?:that drive, with|another duty:) (.*)", err)
    assert status == 2 and remedies and not METRIC.findall(err)
    assert all(run(f"{asked} {remedy}")[0] == 0 for remedy in remedies)


def test_a_design_begins_with_what_to_order_and_has_no_idle_digits(run):
    out = run(CONVEYOR)[1]
    assert re.match(r"To order\s+belts +\d+ x C ", out)
    assert re.search(r"rule for that tension +the handbooks'", out)
    assert not re.findall(r"\d{4}\.\d|\d\.\d{4}", out.replace("13575.1", ""))


def test_textbook_tables(run):
    tables = json.loads(run("fembelt design geometry --tables --json")[1])
    assert (len(tables["sections"]), len(tables["grooves"])) == (6, 16)
    assert "16.5" in run("fembelt design geometry --section b")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("vbelt --ratio 3", "needs --power and --speed"),
        ("vbelt --power 5kW --speed 970rpm", "ratio or the driven speed"),
        ("geometry", "driver diameter"),
        ("geometry --driver 200 --driven 400 --centre 800 --tension 500N", "both the tension .* and the friction"),
        ("geometry --driver 200 --driven 400 --tension 500N --friction 0.3", "needs the wrap"),
        ("geometry --driver 200 --tension 500N --friction 0.3 --power 1kW", "power or the tension, not both"),
        ("geometry --driver 4in --driven 8in --centre 5in --units us", "4 and 8 in .* more than 6 in, not 5 in"),
        ("cones --identical --speed 200rpm --steps 3 --lowest 300rpm", "under 200 rpm"),
        ("cones --speed 400rpm --driver 150 --driven 450 --output 200rpm", "centre distance"),
        ("tensioner --chain --friction 0.2", "Leave out --friction"),
        ("timing --type S5M --speed 970rpm", "Give the centre distance"),
    ],
)
def test_bad_input_exits_with_its_cause(run, line, message):
    status, out, err = run(f"fembelt design {line}")
    assert (status, out) == (2, "")
    assert re.search(message, err)


def test_a_notebook_gets_a_table_in_which_text_stays_text():
    page = type(design.drive_geometry(200))(driver_mm=200.0, warnings=("<b>",))._repr_html_()
    assert "<td>driving pulley&#x27;s diameter</td><td>200 mm</td>" in page
    assert "&lt;b&gt;" in page
