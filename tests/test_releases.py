"""Programs and case files that were written for a release keep working. results/test_folder.py opens its folders.

releases/ has a folder for each release, with its documented Python names, its commands and its shipped cases, except
what a later folder has unchanged. Never edit one: it stands for what users have written.
"""

import ast
import inspect
import pkgutil
import re
from functools import reduce
from itertools import takewhile
from pathlib import Path

import pytest
import typer
from ruamel.yaml import YAML

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.cli.app import app

RELEASES = Path(__file__).with_name("releases")
PROGRAM = typer.main.get_command(app)


def lines(name):
    return [line for path in sorted(RELEASES.glob(f"*/{name}")) for line in path.read_text().splitlines()]


def resolved(path):
    """`f().name` is an attribute of what f returns. A record's field has no value on its class, and gives None."""
    owner, _, name = path.rpartition(".")
    if owner.endswith("()"):
        found = inspect.signature(resolved(owner.removesuffix("()"))).return_annotation
    else:
        found = pkgutil.resolve_name(owner)
    fields = {field for base in getattr(found, "__mro__", ()) for field in inspect.get_annotations(base)}
    return getattr(found, name, None) if name in fields else getattr(found, name)


def assert_takes_the_same_calls(function, parameters):
    """`parameters` are as in a `def`, where a default of ... is one whose spelling is no promise."""
    then, now = ast.parse(f"def f({parameters}): ...").body[0].args, inspect.signature(function)
    positional, keywords = [each.arg for each in then.args], [each.arg for each in then.kwonlyargs]
    defaults = dict(zip(reversed(positional), reversed(then.defaults), strict=False))
    defaults |= {name: value for name, value in zip(keywords, then.kw_defaults, strict=True) if value}
    by_position = now.bind(*positional, **{name: name for name in keywords}).arguments
    assert list(by_position) == list(by_position.values())
    now.bind(**dict.fromkeys(positional + keywords))
    least = now.bind(**{name: None for name in positional + keywords if name not in defaults})
    least.apply_defaults()
    written = {name: value for name, node in defaults.items() if (value := ast.literal_eval(node)) is not ...}
    assert {name: least.arguments[name] for name in written} == written


@pytest.mark.parametrize("line", lines("python.txt"), ids=lambda line: re.sub(r"\([^)].*", "", line))
def test_a_documented_name_exists_and_takes_the_same_calls(line):
    path, parameters = re.fullmatch(r"([\w.]+(?:\(\)\.\w+)?)(?:\((.*)\))?", line).groups()
    found = resolved(path)
    if parameters is not None:
        assert_takes_the_same_calls(found, parameters)


@pytest.mark.parametrize("line", lines("commands.txt"), ids=lambda line: re.split(" [-A-Z]", line)[0])
def test_a_command_keeps_its_arguments_and_flags(line):
    words = line.split()[1:]
    command = reduce(
        lambda group, name: group.commands[name], takewhile(str.isalpha, filter(str.islower, words)), PROGRAM
    )
    flags = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    given = sum(map(str.isupper, words))
    assert {word for word in words if word.startswith("-")} <= flags
    assert sum(each.required for each in arguments) <= given <= len(arguments)


@pytest.mark.parametrize("path", sorted(RELEASES.glob("*/*.yaml")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_shipped_case_still_loads(path):
    case, typed = fembelt.load_case(path), YAML(typ="safe").load(path)
    assert (case.name, case.pulleys.names, bool(case.run)) == (typed["name"], list(typed["pulleys"]), "run" in typed)
    assert case.fit.span_tension > 0
    assert parse_case(case_to_yaml(case)) == case
