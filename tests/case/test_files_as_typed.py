"""A case reads the same however it was saved, and each mistake is pointed at."""

import re

import pytest

from fembelt.case import case_warnings, load_case, parse_case
from fembelt.case.shipped import example_path
from fembelt.errors import InputError

CLEAN = example_path("thesis-case1").read_text().partition("checks:")[0]  # 97,856 would be ambiguous
CASE = parse_case(CLEAN)


@pytest.mark.parametrize(
    ("encoding", "comment"),
    [
        *[(name, "皮帶") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")],
        ("cp950", "許功蓋 皮帶"),
        ("gbk", "皮带轮"),
        ("cp1252", "Größe … 40°"),
        ("cp932", "ベルト表"),
    ],
)
def test_any_encoding_gives_the_same_case_and_no_warning(tmp_path, encoding, comment):
    path = tmp_path / "皮帶 case.YAML"
    path.write_bytes(CLEAN.replace("\n", f" # {comment}\r\n").encode(encoding))
    case = load_case(path)
    assert (case, case.notes) == (CASE, ())


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("  ", "\t"),
        (" ", "\xa0"),
        (" ", "\u3000"),
        (": ?", "\uff1a"),
        (", ", "\uff0c"),
        (": ", ":\t"),
        (": ", ":"),
        ("\n", "\r"),
        (" mm", "mm"),
        (r"(?<=\d)\.(?=\d)", ","),
        ("2000 mm", "2e3"),
        ("centre_distance", "Center Distance"),
        (r"(?!fibre|rubber)\b\w+:|linear|mooney-rivlin|log|transient", lambda match: match[0].upper()),
        ("fibre:", "FIBRE:"),
    ],
)
def test_any_way_of_typing_gives_the_same_case(pattern, replacement):
    assert parse_case(re.sub(pattern, replacement, CLEAN)) == CASE


def test_a_miscased_unit_is_said():
    case = parse_case(CLEAN.replace("6 MPa", "6 Mpa"))
    assert case == CASE
    assert "'6 Mpa' was read as 6 MPa." in case_warnings(case)


MISTAKES = [
    ("length:", "lenght:", "line 5: belt.lenght: unknown key; did you mean length?"),
    ("fibre, thickness: 5", "fibre, thickness: 4", "line 6: belt.layers: the layers add up to 9 mm"),
    ("material: rubber", "material: ruber", "line 8: belt.layers.1.material: no material is named 'ruber'"),
    ("poisson: 0.33", "poisson: yes", "line 10: materials.fibre.poisson: expected a number, got 'yes'"),
    ("2070 kg/m^3", "2070 t/mm^3", "did you mean 2070 kg/m^3?"),
    ("1270 kg/m^3", "1.27e-9 kg/m^3", "did you mean 1.27e-09 t/mm^3?"),
    ("6 MPa", "6e6", "line 11: materials.rubber.young: expected 0.01 MPa to 5 GPa"),
    ("564.5 MPa", "564.5 mPa", "did you mean 564.5 MPa?"),
    ("driver: {diameter: 180 mm}", "driver: {diameter: 0.18}", "did you mean 0.18 m?"),
    (
        "driven: {diameter: 180 mm}",
        "driven: {diameter: 180 N}",
        "line 14: pulleys.driven.diameter: expected a",
    ),
    ("friction: 0.5", "friction: .nan", "line 15: contact.friction: expected a number"),
    ("870 mm", "1,270 mm", "line 16: mount.centre_distance: the comma in 1,270"),
    ("35 rad/s", "35", "line 19: run.speed: '35' needs a unit"),
    ("350 rad", "350 rad\n  angle: 5 rad", "line 22: run.angle: repeated key, first given on line 21"),
]


@pytest.mark.parametrize(("right", "wrong", "message"), MISTAKES)
def test_one_mistake_gets_one_message(right, wrong, message):
    with pytest.raises(InputError) as caught:
        parse_case(CLEAN.replace(right, wrong))
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_all_mistakes_are_reported_at_once():
    text = CLEAN
    for right, wrong, _ in MISTAKES:
        text = text.replace(right, wrong)
    with pytest.raises(InputError, match=f"{len(MISTAKES)} mistakes") as caught:
        parse_case(text)
    for *_, message in MISTAKES:
        assert message in str(caught.value)
