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
        ("load_kg,cycles\n200,82\n180,150\n", "no column"),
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
