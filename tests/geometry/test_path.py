import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.geometry import Circle, open_belt_centres, open_belt_length, open_belt_wraps, tangent_path

radii = st.floats(5, 2000)


@settings(derandomize=True, deadline=None)
@given(radii, radii, st.floats(1.001, 20), st.floats(0, math.tau))
def test_open_belt_formulas_agree_with_the_path_and_invert(first, second, spacing, direction):
    centres = spacing * (first + second)
    far = (centres * math.cos(direction), centres * math.sin(direction))
    path = tangent_path([Circle((0, 0), first), Circle(far, second)])
    assert path.length == pytest.approx(open_belt_length(centres, first, second))
    assert path.wraps == pytest.approx(open_belt_wraps(centres, first, second))
    assert open_belt_centres(path.length, first, second) == pytest.approx(centres, rel=1e-10)


def test_equal_pulleys_take_their_polygon_and_one_circumference():
    path = tangent_path([Circle(centre, 50) for centre in ((0, 0), (400, 0), (0, 300))])
    assert path.length == pytest.approx(1200 + 100 * math.pi)
    assert path.spans[0].start == pytest.approx((0, -50))


def test_spans_are_tangent_and_a_back_idler_adds_its_wrap_to_the_others():
    pulleys = [Circle((0, 0), 80), Circle((300, -70), 30, clockwise=True), Circle((600, 0), 120)]
    path = tangent_path(pulleys)
    assert 0 < path.wraps[1] < math.pi
    assert path.wraps[0] - path.wraps[1] + path.wraps[2] == pytest.approx(math.tau)
    for span, pulley in zip(path.spans, pulleys, strict=True):
        assert math.dist(span.end, pulley.centre) == pytest.approx(math.hypot(span.length, pulley.radius))


def test_crossed_belt_length():
    path = tangent_path([Circle((0, 0), 100), Circle((500, 0), 75, clockwise=True)])
    assert path.length == pytest.approx(2 * math.sqrt(500**2 - 175**2) + 175 * (math.pi + 2 * math.asin(0.35)))


def test_impossible_drives_are_named():
    with pytest.raises(InputError, match=r"overlap.*180 mm apart"):
        open_belt_length(170, 90, 90)
    with pytest.raises(InputError, match=r"too short.*925\.5 mm"):
        open_belt_centres(900, 90, 90)
