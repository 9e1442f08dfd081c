"""A text that follows changed data keeps what its author typed."""

import copy
import random
import re

import pytest

from fembelt.case.shipped import example_names, example_path
from fembelt.errors import InputError
from fembelt.reading import parse_yaml
from fembelt.reading.rewriting import flow, rewritten

COMMENTED = """\
# head
name:   Saw   # aligned
belt: {section: SPA,  length: 2000 mm}  # in stock

pulleys:  # all of them
  # the motor
  motor: {at: [0, 0], diameter: 160 mm}  # new
  # the saw
  saw:
    at: [500, 0]  # measured
    diameter: 200 mm  # worn
run:  # empty
# foot
"""
AWKWARD = [
    COMMENTED,
    "a: &one {x: 1, y: [2, 3]}  # c1\nb: *one  # c2\nc:\n  <<: *one  # c3\n  z: 4  # c4\n",
    "a:\n\tb:1 # c1\n\tc:{d:2,e:[3,4]}# c2\nf\uff1a5\n",
    "a: {b: 564,5 MPa,  # c1\n    c: [1,  # c2\n        2]}  # c3\nd:\n- e: 1  # c4\n  f: 2  # c5\n- 3  # c6\n",
    '# c1\n{"a": {"b": [1, 2], "c": null},  # c2\n "d": "e # f"}',
    "---\na: |\n  text\nb: 'it''s'  # c1\nc:\nd: {e: , f}\n...\n",
    'a:\n  <<: {b: 1}  # c1\n  c: 2\n"<<": 3\n',
    "  a: 1  # c1\n  b: &x\n    c: 2\n\n    # c2\n    d: 3",
]
TEXTS = [
    "1",
    "-2.5 mm",
    "a: b",
    "# no",
    "[x]",
    "null",
    "",
    " a ",
    'a"b\\',
    "1,5",
    "<b>&",
    "皮帶\uff1a",
    "\u200b\n",
    "*a",
    "<<",
]


def data_of(text):
    document = parse_yaml(text)
    assert not document.mistakes, text
    return document.data


def changed(text, change):
    data = data_of(text)
    change(data)
    return rewritten(text, data)


@pytest.mark.parametrize("text", [COMMENTED, *(example_path(name).read_text("utf-8") for name in example_names())])
def test_the_same_data_leave_the_text_as_it_is(text):
    assert rewritten(text, data_of(text)) == text


def test_a_value_changes_in_its_place():
    after = changed(COMMENTED, lambda data: data["pulleys"]["saw"].update(at=["510", "0"]))
    assert after == COMMENTED.replace("[500, 0]", "[510, 0]")
    after = changed(COMMENTED, lambda data: data["belt"].update(length="2240 mm"))
    assert after == COMMENTED.replace("2000", "2240")


def test_comments_travel_with_their_keys():
    after = changed(COMMENTED, lambda data: data.update(pulleys=dict(reversed(data["pulleys"].items()))))
    lines = COMMENTED.splitlines()
    assert after.splitlines() == [*lines[:5], *lines[7:11], *lines[5:7], *lines[11:]]


def test_a_renamed_key_keeps_its_lines():
    def rename(data):
        data["pulleys"]["blade"] = data["pulleys"].pop("saw")

    assert changed(COMMENTED, rename) == COMMENTED.replace("  saw:", "  blade:")


def test_numbers_on_two_lines_are_not_one_with_a_decimal_comma():
    assert data_of("a: 5\n6:\n") == {"a": "5", "6": None}


def test_a_text_with_mistakes_is_not_rewritten():
    with pytest.raises(InputError, match="repeated key"):
        rewritten("a: 1\na: 2\n", {"a": "3"})


def groups(data):
    if isinstance(data, dict | list):
        yield data
        for part in data.values() if isinstance(data, dict) else data:
            yield from groups(part)


def mutate(data, rng):
    group = rng.choice(list(groups(data)))
    value = rng.choice([rng.choice(TEXTS), None, [rng.choice(TEXTS)], {"k": rng.choice(TEXTS)}, {}])
    slots = list(group) if isinstance(group, dict) else range(len(group))
    match rng.choice(["set", "remove", "add", "shuffle"]) if slots else "add":
        case "set":
            group[rng.choice(slots)] = value
        case "remove":
            del group[rng.choice(slots)]
        case _ if isinstance(group, list):
            group.append(value)
        case "add":
            group[f"{rng.choice(TEXTS)}{rng.randrange(10**6)}"] = value
        case "shuffle":
            group.update({name: group.pop(name) for name in rng.sample(slots, len(slots))})


@pytest.mark.parametrize("text", [*AWKWARD, example_path("thesis-case1").read_text("utf-8")])
def test_any_change_reads_back_and_loses_no_comment(text):
    comments = [comment.strip() for comment in re.findall(r"#(?! f\")[^\n]*", text)]
    for seed in range(40):
        rng, after = random.Random(seed), text
        for _ in range(3):
            data = copy.deepcopy(data_of(after))
            for _ in range(rng.randint(1, 2)):
                mutate(data, rng)
            after = rewritten(after, data)
            assert flow(data_of(after)) == flow(data), (seed, after)
            assert [comment for comment in comments if after.count(comment) < text.count(comment)] == [], (seed, after)
