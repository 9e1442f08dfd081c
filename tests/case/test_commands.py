import json
import re
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from fembelt.case import case_to_yaml, load_case, parse_case
from fembelt.case.files.schema import reference_table
from fembelt.case.shipped import example_names, example_path
from fembelt.cli.app import app
from fembelt.errors import InputError

DOCS = Path(__file__).parents[2] / "docs"


def fembelt(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_check_prints_what_it_understood():
    path = example_path("thesis-case1")
    figures = json.loads(fembelt("check", path, "--json", "--set", "contact.friction=0.3"))
    assert figures["friction"] == 0.3
    assert figures["mount"]["fitting_strain"] == pytest.approx(0.152743, rel=1e-5)
    assert "15.27 %" in fembelt("check", path)


def test_init_lists_copies_and_does_not_overwrite(tmp_path):
    assert list(json.loads(fembelt("init", "--json"))["examples"]) == example_names()
    fembelt("init", "thesis-case0", tmp_path)
    copy = tmp_path / "thesis-case0.yaml"
    assert load_case(copy) == load_case(example_path("thesis-case0"))
    copy.write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        fembelt("init", "thesis-case0", copy)
    assert copy.read_text() == "mine"


def test_the_schema_accepts_what_the_reader_does_and_catches_a_wrong_key():
    schema = json.loads(fembelt("schema"))
    jsonschema.Draft202012Validator.check_schema(schema)
    validator, load = jsonschema.Draft202012Validator(schema), YAML(typ="safe").load
    for path in map(example_path, example_names()):
        validator.validate(load(path.read_text()))
        validator.validate(load(case_to_yaml(load_case(path))))
    standard = load(example_path("industrial-drive").read_text())
    validator.validate(standard | {"materials": {"cord": {"young_along": 3000}}, "mount": {"center_distance": 640}})
    assert not validator.is_valid(standard | {"contact": {"frictoin": 0.3}})
    assert not validator.is_valid(standard | {"run": {"speed": 1450}})


def test_the_reference_in_the_docs_is_the_schemas():
    page = (DOCS / "keys.md").read_text(encoding="utf-8")
    assert reference_table() in page, "docs/keys.md is out of date: run `make docs-refresh`."


@pytest.mark.parametrize("page", ["case-files.md", "standard-belts.md"])
def test_the_cases_in_the_docs_are_valid(page):
    examples = re.findall(r"```yaml\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        assert parse_case(example).axial_stiffness > 0
