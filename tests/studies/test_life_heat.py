import pytest

from fembelt.studies.life.estimate import life_of
from fembelt.views.life import life_lines


def test_the_rule_for_heat_stands_beside_the_life_and_does_not_change_it(steady, tmp_path, monkeypatch):
    monkeypatch.setenv("FEMBELT_CACHE", str(tmp_path))
    run = steady.summary["run"]
    monkeypatch.setitem(run, "temperature", {"ambient_c": 50.0, "belt_c": 70.0, "low_c": 60.0, "high_c": 90.0})
    hot = life_of(steady)
    monkeypatch.delitem(run, "temperature")
    unknown = life_of(steady)
    heat = hot.pop("heat")
    assert hot == unknown
    assert (heat["hours"], heat["hours_at_high"]) == pytest.approx((hot["hours"] / 2, hot["hours"] / 8))
    told = dict(life_lines(hot | {"heat": heat | {"hours": 8000, "hours_at_high": 2000}, "shown_in": "us"}))
    assert told["that rule would leave"] == "8000 h at 158 °F, and 2000 h at 194 °F"
    assert "each 18 °F above 140 °F, by Gates" in told["rule for heat"]
    assert "rule for heat" not in dict(life_lines(unknown))
