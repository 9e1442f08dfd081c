import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.fatigue import load_belt, power_table, rate

EXAMPLE = (Path(__file__).parents[2] / "docs/examples/belt-tests.yaml").read_text(encoding="utf-8")


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    "text",
    [
        EXAMPLE,
        EXAMPLE.upper(),
        EXAMPLE.replace("200 kg", "200kgf").replace("180 kg", "1.764 kN").replace("82 h", "4920 min"),
        EXAMPLE.replace("584 kgf", "[583 kgf, 585 kgf]").replace("10.88 %", "0.1088"),
        "based_on: spa",
    ],
)
def test_a_file_of_the_spa_data_rates_as_the_built_in_belt(tmp_path, text):
    rating = rate(saved(tmp_path / "皮帶 a.yaml", text))
    assert rating.power_w(180, 1500) == pytest.approx(rate("SPA").power_w(180, 1500), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("load (kg),life (h)\n200,82.5\n180,150\n", "utf-8"),
        ("Fatigue tests;;\r\n;;\r\nLoad [kgf];Life [h];\r\n200;82,5;\r\n;;\r\n180,0;150;\r\n", "utf-8-sig"),
        ("hours\tload_n\n82.5\t1960\n150\t1764\n", "utf-16"),
        ("試片,load_kg,life_h\n甲,200,82.5\n乙,180,150\n", "big5"),
        ("load (kg),life (h)\n200,\uff18\uff12\uff0e\uff15\n180,150\n", "utf-8"),
        ("load,life\nkg,(h)\n200,82.5\n180,150\n", "utf-8"),
        ("load,life\n200 kg,82.5 h\n1764 N,150h\n", "utf-8"),
    ],
)
def test_csv_as_spreadsheets_save_it(tmp_path, text, encoding):
    tests = load_belt("SPC", saved(tmp_path / "tests.csv", text, encoding)).tests
    assert [(test.shaft_load, test.hours) for test in tests] == [
        pytest.approx((1960, 82.5)),
        pytest.approx((1764, 150)),
    ]


@pytest.mark.parametrize(
    ("heading", "failure", "runout"),
    [
        *(("remark", "cord broke", f"500,{word}") for word in ("runout", "Run-Out", "suspended", "no failure", "DNF")),
        *(("note", "", f"{life},") for life in (">500", "> 500 h", "≥500", "500+", "500 h (run out)", "runout")),
        ("note", "not a runout", ",stopped unbroken"),
        ("Runout?", "no", "500,yes"),
        ("run-out", "", "500,x"),
        ("censored", "0", "500,1"),
        ("failed", "TRUE", "500,FALSE"),
        ("failure", "cord", "500,none"),
        ("Status", "F", "500,S"),
    ],
)
def test_a_runout_is_left_out_and_said_to_be(tmp_path, heading, failure, runout):
    text = f"load (kg),life (h),{heading}\n200,82,{failure}\n120,{runout}\n180,150,{failure}\n"
    rating = rate("SPA", tests=saved(tmp_path / "tests.csv", text))
    assert rating.curve == rate("SPA").curve
    assert re.search(r"1 run-out is left out .*tests.csv, line 3", " ".join(rating.cautions()))


@pytest.mark.parametrize(
    "keys", ["life: 500 h, runout: true", "life: '>500 h'", "cycles: 5e7, Failed: no", "status: S"]
)
def test_a_runout_in_a_yaml_list(tmp_path, keys):
    tests = ["load: 200 kg, life: 82 h, runout: false", "load: 180 kg, life: 150 h", f"load: 120 kg, {keys}"]
    path = saved(tmp_path / "belt.yaml", "based_on: SPA\ntests:\n" + "".join(f"  - {{{test}}}\n" for test in tests))
    assert rate(path).curve == rate("SPA").curve
    assert "belt.yaml, line 5" in rate(path).cautions()[0]
    assert not rate(path, tests=saved(tmp_path / "other.csv", "load_kg,life_h\n200,82\n180,150\n")).cautions()


def test_an_outcome_that_is_not_understood_is_named(tmp_path):
    belt = load_belt("SPA", saved(tmp_path / "tests.csv", "load_kg,life_h,result\n200,82,failed\n180,150,OK\n"))
    assert len(belt.tests) == 2 and "'OK' counts as a failure" in belt.test_notes[0]


# The 2 m belt at 30 m/s makes 54,000 laps an hour.
@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("cycles", "8856000", "16200000"),
        ("Cycles to failure", '"8,856,000"', "1.62E+07"),
        ("life (cycles)", "8.856e6", "16 200 000"),
        ("life (10^6 cycles)", "8.856", "16.2"),
        ("cycles (x10⁶)", "8.856", "16.2"),
        ("cycles (millions)", "8.856", "16.2"),
        ("life_kcycles", "8856", "16200"),
        ("Nf", "8856000", "16200000"),
        ("life\nkg,cycles", "8856000", "16200000"),
        ("life", "8.856 million cycles", "150 h"),
        ("laps", "4428000", "8100000"),
    ],
)
def test_lives_may_be_counted(tmp_path, heading, first, second):
    belt = load_belt("SPA", saved(tmp_path / "tests.csv", f"load (kg),{heading}\n200,{first}\n180,{second}\n"))
    assert [test.hours for test in belt.tests] == pytest.approx([82, 150])
    assert ("one load peak" in " ".join(belt.test_notes)) == (heading != "laps")


def test_counted_lives_in_a_yaml_list_do_not_depend_on_the_rigs_speed(tmp_path):
    text = "based_on: SPA\ntest_speed: 15 m/s\ntests: [{load: 200 kg, cycles: 9e6}, {load: 180 kg, life: 1e7 laps}]"
    assert rate(saved(tmp_path / "belt.yaml", text)).curve.peaks == pytest.approx((9e6, 2e7))


def test_a_mistake_in_a_listed_test_has_its_line(tmp_path):
    text = "based_on: SPA\ntests:\n  - {load: 1 kg, runout: yes}\n  - {load: 200 kg, lief: 82 h}\n"
    with pytest.raises(InputError, match=r"line 4.*did you mean life"):
        load_belt(saved(tmp_path / "belt.yaml", text))


def test_a_csv_file_is_found_beside_its_yaml_file(tmp_path):
    saved(tmp_path / "my tests.csv", "load_kg,life_h\n400,50\n350,90\n300,200\n")
    belt = load_belt(saved(tmp_path / "spc.yaml", "based_on: SPC\ntests: my tests.csv\n"))
    assert (belt.name, [test.hours for test in belt.tests]) == ("spc", [50, 90, 200])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("load,life\n200,82\n180,150\n", "line 2.*needs a unit"),
        ("load_kg,life_h\n200,82\n180,\n", "line 3.*life"),
        ("load_kg,life_h\n200,82\n180,-1\n", "line 3.*life"),
        ('load_kg,life_h\n200,82\n180,"1,500"\n', "decimals or thousands"),
        ("load_kg,remark\n200,82\n180,150\n", "no column"),
        ("load_kg,cycles\n200,82\n180,150\n", "line 2.*1000 to 1e12 cycles"),
        ("load_kg,life_h\n200,82\n180,>500\n", "1 run-out .* leaves 1"),
        ("load_kg,life_h,runout\n200,82,no\n180,150,perhaps\n", "line 3: runout: expected yes or no"),
        ("load_kg,life_h,failed\n200,82,yes\n180,>150,yes\n", "line 3.*both as a run-out and as a failure"),
        ("load_kg,life_h,failed\n200,82,x\n180,150,\n", "line 3: failed: .*yes or no"),
        ("load_kg,life_h,note\n200,82,\n180,150,stopped as a cord broke\n", "line 3.*could mean"),
        ("load_kg,life_h\n200,82\n180,82\n", "equal lives"),
        ("load_kg,life_h\n200,150\n180,82\n", "life rises with the load"),
        ("load_kg,life_h\n1960,82\n1764,150\n", "breaks at"),
    ],
)
def test_a_bad_csv_file_names_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        power_table(rate("SPA", tests=saved(tmp_path / "tests.csv", text)))


def test_all_mistakes_are_reported_at_once_with_their_lines(tmp_path):
    text = EXAMPLE.replace("area:", "aera:").replace("10.88 %", "10.88").replace("y: 180 mm", "y: 0.18")
    with pytest.raises(InputError, match=r"(?s)line 4.*did you mean area.*line 9.*10.88 %.*line 11.*0.18 m\?"):
        load_belt(saved(tmp_path / "belt.yaml", text))


def test_an_area_at_odds_with_the_mass_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 4: area.*kg/m\^3"):
        load_belt(saved(tmp_path / "belt.yaml", EXAMPLE.replace("0.936 cm^2", "9.36 cm^2")))


@settings(derandomize=True, max_examples=120, deadline=None)
@given(
    st.sampled_from(
        [
            "name",
            "based_on",
            "length",
            "area",
            "cord_depth",
            "break_load",
            "break_strain",
            "test_pulley",
            "pulleys",
            "tests",
            "test_speed",
            "angle",
            "friction",
            "endurance_peaks",
            "max_ribs",
            "test_tension_ratio",
        ]
    ),
    st.text(max_size=8)
    | st.sampled_from(["", "[]", "{}", "[[1]]", "[{load: , life: []}]", "yes", ".nan", "1e400", "5 kg", "0"])
    | st.floats().map(str),
)
def test_any_value_gives_a_rating_or_a_clear_error(tmp_path_factory, key, typed):
    path = saved(tmp_path_factory.getbasetemp() / "any.yaml", f"based_on: SPA\n{key}: {typed}\n")
    with suppress(InputError):
        assert all(power > 0 for *_, power in power_table(rate(path), speeds_rpm=[1500]).cells())
