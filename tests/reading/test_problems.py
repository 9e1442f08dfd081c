"""`InputError.problems`: each mistake apart, for a program to point at."""

import pickle

import pytest

from fembelt import InputError, load_case
from fembelt.case import parse_case
from fembelt.case.shipped import example_path

TEXT = example_path("fan-and-pump").read_text()


def refusal(read, *arguments):
    with pytest.raises(InputError) as caught:
        read(*arguments)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.problems) == (caught.type, str(caught.value), caught.value.problems)
    assert all(problem["message"] in str(copy) for problem in copy.problems)
    return [(problem["key"], problem["line"]) for problem in copy.problems]


def test_each_mistake_has_its_key_and_line():
    typed = TEXT.replace("160 mm", "160 N").replace("speed:", "sped:")
    assert refusal(parse_case, typed) == [("pulleys.motor.diameter", 5), ("run.sped", 9)]


def test_a_layout_that_can_be_drawn_keeps_its_problems():
    assert refusal(parse_case, TEXT.replace("[240, 420]", "[470, 40]")) == [("pulleys.fan", 8)]


def test_what_has_no_key_or_no_line_has_none(tmp_path):
    assert refusal(parse_case, TEXT, ["contact.friction=9"]) == [("contact.friction", None)]
    assert refusal(parse_case, "name: Drive\nbelt: [SPA") == [(None, 2)]
    assert refusal(load_case, tmp_path / "missing.yaml") == [(None, None)]
