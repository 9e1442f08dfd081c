import json
import re

import jsonschema
import pytest
from drives import example
from ruamel.yaml import YAML

from fembelt.case import case_to_yaml, case_warnings, parse_case
from fembelt.case.files.schema import case_schema
from fembelt.errors import InputError

OWN, STANDARD = example("thesis-case1"), example("industrial-drive")
either_belt = pytest.mark.parametrize(
    ("case", "name"), [(OWN, "rubber"), (STANDARD, "base_rubber")], ids=["own", "SPA"]
)


def changed(case, name, keys):
    return case.with_changes([f"materials.{name}.{key}" for key in keys.split()])


def own_rubber(keys):
    return OWN.with_changes([f"materials.rubber={{{keys}, density: 1.2 g/cm^3}}"]).materials["rubber"]


@pytest.mark.parametrize("d1", ["0.01", "0.01 1/MPa", "1e-8 Pa^-1", "0.01 mm2/N"])
def test_rubber_from_another_programs_deck(d1):
    rubber = own_rubber(f"model: Yeoh, C10: 0.5, C20: 0.1, C30: 0.02, D1: {d1}")
    assert rubber.constants == pytest.approx((0.5, 0.1, 0.02, 200))


@pytest.mark.parametrize("model", ["mooney-rivlin", "neo-hooke", "yeoh"])
def test_hardness_gives_gents_modulus_under_every_law(model):
    assert own_rubber(f"model: {model}, shore_a: 70").axial_modulus == pytest.approx(5.52)
    assert own_rubber(f"model: {model}, shore_a: 70, d1: 0.001").shear_modulus == pytest.approx(5.52 / 2.98)


@either_belt
@pytest.mark.parametrize(
    ("keys", "constants"),
    [
        ("model=yeoh c10=0.5 c20=0.1 c30=0.02 d1=0.01", (0.5, 0.1, 0.02, 200)),
        ("model=neo-hooke c10=2 bulk=300", (2, 300)),
        ("model=neo-hooke c10=1.5 poisson=0.25", (1.5, 5)),
        ("model=yeoh young=5 poisson=0.25 c20=-0.1", (1, -0.1, 0, 10 / 3)),
        ("shore_a=70 poisson=0.38 loss_factor=0", (0.8, 0.2, 5.52 / 0.72)),
        ("c10=1 c01=0.5 d1=0.02 loss_factor=0.2", (1, 0.5, 100)),
    ],
)
def test_keys_replace_their_rivals_and_read_back(case, name, keys, constants):
    case = changed(case, name, keys)
    assert case.materials[name].constants == pytest.approx(constants)
    assert parse_case(case_to_yaml(case)) == case
    jsonschema.Draft202012Validator(json.loads(json.dumps(case_schema()))).validate(
        YAML(typ="safe").load(case_to_yaml(case))
    )


@either_belt
@pytest.mark.parametrize("keys", ["model=yeoh", "model=neo-hooke", "d1=0.001"])
def test_another_law_or_bulk_keeps_the_shear_modulus(case, name, keys):
    assert changed(case, name, keys).materials[name].shear_modulus == pytest.approx(case.materials[name].shear_modulus)


def test_each_description_gives_way_to_each_other():
    forms = ["young=3", "shore_a=60", "c10=1 c01=0", "d1=0.01", "bulk=500", "poisson=0.45"]
    hard = OWN.with_changes(["materials.rubber={model: mooney-rivlin, shore_a: 80, density: 1.2 g/cm^3}"])
    for first in forms:
        for second in forms:
            key, value = second.split()[0].split("=")
            rubber = changed(changed(hard, "rubber", first), "rubber", second).materials["rubber"]
            assert getattr(rubber, key) == float(value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("model: yeoh, c10: 1", "c10 and bulk, or shore_a"),
        ("model: yeoh, c10: 1, bulk: 200, d1: 0.01", "got c10, bulk, d1"),
        ("model: yeoh, shore_a: 70, young: 5, poisson: 0.49", "got young, shore_a"),
        ("model: yeoh, c10: 1, d1: 0", "0 means incompressible"),
        ("model: yeoh, c10: 1, d1: 1e-8", "did you mean 1e-08 1/Pa"),
        ("model: neo-hooke, c10: -1, bulk: 200", "the shear modulus"),
        ("model: neo-hooke, shore_a: 100", "from 20 to 95"),
        ("model: neo-hooke, shore_a: 70, loss_factor: 10", "for 10 %, write 0.1"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        own_rubber(keys)


def loss_factors(case):
    return [material.loss_factor for material in case.materials.values()]


def test_only_a_standard_belt_loses_by_default():
    assert not any(loss_factors(OWN))
    assert all(loss_factors(STANDARD))
    assert loss_factors(changed(STANDARD, "base_rubber", "model=yeoh c10=2")) == loss_factors(STANDARD)


def test_a_standard_belt_stored_without_loss_factors_has_none():
    stored = re.sub(r" *loss_factor: .*\n", "", case_to_yaml(STANDARD))
    assert not any(loss_factors(parse_case(stored)))


def test_a_layer_left_without_a_loss_factor_among_others_is_pointed_out():
    case = STANDARD.with_changes(["materials.base_rubber={model: yeoh, shore_a: 80, density: 1.2 g/cm^3}"])
    assert any("base_rubber.loss_factor is not given" in warning for warning in case_warnings(case))
