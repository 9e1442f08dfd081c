import json

import jsonschema
import pytest
from drives import example

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.case.files.schema import case_schema
from fembelt.case.schedule import MAX_ROWS, Schedule
from fembelt.errors import InputError
from fembelt.units import parse_quantity

RPM = parse_quantity("1 rpm", "rotational speed")
DRIVE = """belt: SPA 2000
pulleys:
  driver: {diameter: 140}
  driven: {diameter: 280, inertia: 2 kg m², load_torque: 20 Nm}
mount: {span_tension: 300}
run:
  schedule:"""
ROWS = [(0, 0, 0), (1.5, 1450 * RPM, 0.5), (3, 1450 * RPM, 1)]


def loaded(tmp_path, table, encoding="utf-8"):
    (tmp_path / "start.csv").write_bytes(table.encode(encoding))
    (tmp_path / "case.yaml").write_text(DRIVE + " start.csv\n", encoding="utf-8")
    return fembelt.load_case(tmp_path / "case.yaml")


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("time,speed,load\n0,0,0\n1.5,1450 rpm,0.5\n3,1450 rpm,1\n", "utf-8"),
        (
            "The fan\r\n\r\nTime (ms);Speed [rpm];Load (%)\r\n0;0;0\r\n1500;1450,0;50\r\n3000;1450;100\r\n;;\r\n",
            "cp1252",
        ),
        ("load\tspeed_rpm\ttime_s\n0%\t0\t0\n50%\t1450\t1.5\n100%\t1450\t3\n", "utf-16"),
        ("time,speed,load\n[s],[rpm],[-]\n0,0,0\n1.5,1450,0.5\n3,1450,1\n", "utf-8"),
        ('"t / s",RPM,load,remark\n0,0,0,off\n1.5,1450,0.5,\n3,1450,1,\n', "utf-8-sig"),
    ],
)
def test_a_table_reads_as_spreadsheets_save_it(tmp_path, table, encoding):
    run = loaded(tmp_path, table, encoding).run
    assert [(row.time, row.speed, row.load) for row in run.schedule] == [pytest.approx(row) for row in ROWS]
    assert (run.method, run.speed) == ("transient", pytest.approx(1450 * RPM))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("time,rpm\n0,0\n2,100\n1,100\n", "start.csv, line 4: time: the times must rise"),
        ("time,rpm\n0,0\n2,100\n2,200\n", "line 4: time: the row before is at 2 s too"),
        ("time,speed\n0,0\n2,100\n", "line 3: speed: '100' needs a unit"),
        ("time,rpm,load\n0,0,1\n2,100,\n", "line 3: load: the cell is empty"),
        ("time,rpm,load\n0,0,0\n2,100,50\n", "for half, write 0.5"),
        ("time,load\n0,0\n2,1\n", "no column of the speed"),
        ("time,rpm\n0,0\n2,0\n", "never turns"),
        ("time,rpm\n0,5\n", "at least two rows"),
        ("time,rpm\n" + "".join(f"{n},5\n" for n in range(MAX_ROWS + 5)), f"line {MAX_ROWS + 2}: the schedule has"),
    ],
    ids=lambda text: text[:24],
)
def test_a_wrong_table_is_refused_at_its_line(tmp_path, table, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, table)


def test_a_listed_row_out_of_order_is_refused_at_its_line():
    rows = "".join(f"\n    - {{time: {time}, speed: 9 rpm}}" for time in (0, 2, 1))
    with pytest.raises(InputError) as refusal:
        parse_case(DRIVE + rows)
    assert [(each["key"], each["line"]) for each in refusal.value.problems] == [("run.schedule.2.time", 10)]


def test_the_longest_schedule_is_written_into_the_case_and_reads_back(tmp_path):
    case = loaded(tmp_path, "time,rpm,load\n" + "".join(f"{n / 7},{n / 3},{n / 3001}\n" for n in range(MAX_ROWS)))
    (tmp_path / "start.csv").unlink()
    (tmp_path / "kept.yaml").write_text(case_to_yaml(case), encoding="utf-8")
    assert fembelt.load_case(tmp_path / "kept.yaml") == case


def test_a_schedule_and_a_speed_replace_each_other_and_are_not_given_together():
    steady = example("pump-drive")
    started = steady.with_changes({"run.schedule": [{"time": 0, "speed": 0}, {"time": 1, "speed": "900 rpm"}]})
    assert started.run.speed == pytest.approx(900 * RPM) and started.drive.follows_time
    assert started.with_changes({"run.speed": "1450 rpm"}) == steady
    with pytest.raises(InputError, match="the schedule gives the duration"):
        started.with_changes({"run.duration": "2 s"})
    with pytest.raises(InputError, match="toothed belt is solved in steady running only"):
        example("toothed-reduction").with_changes({"run.schedule": "time,rpm\n0,0\n1,900"})


def test_the_angle_is_the_integral_of_the_speed():
    schedule = Schedule([(1, 0, 0), (3, 10, 1), (4, 4, 1)])
    assert [schedule.angle(time) for time in (1, 2, 3, 4)] == pytest.approx([0, 2.5, 10, 17])


@pytest.mark.parametrize("typed", ["-40 °C", "-40degC", "-40 C", "-40 ℃", "-40°F", "-40 deg F", "-40 f", "233.15 K"])
def test_the_air_is_read_on_any_scale(typed):
    case = example("pump-drive").with_changes({"run.ambient": typed})
    assert case.run.air == pytest.approx(-40)
    assert parse_case(case_to_yaml(case)) == case


@pytest.mark.parametrize("typed", [20, 0, "20 N", "20 K"])
def test_a_temperature_without_a_likely_scale_is_refused(typed):
    with pytest.raises(InputError, match=r"run\.ambient"):
        example("pump-drive").with_changes({"run.ambient": typed})


def test_an_arm_moves_as_a_mass_at_its_tip():
    keys = {"inertia": "0.0081 kg m2", "mass": "0.5 kg", "damping": "0.81 Nms"}
    case = example("accessory-drive").with_changes({f"pulleys.tensioner.tensioner.{key}": keys[key] for key in keys})
    assert (case.fit.mover.mass, case.fit.mover.damping) == pytest.approx((1.5e-3, 0.1), rel=1e-3)
    assert parse_case(case_to_yaml(case)) == case


def test_the_schema_takes_what_the_reader_takes():
    pulleys = {"driver": {"diameter": 100}, "driven": {"axial_force": "500 N"}}
    for run in {"schedule": "start.csv"}, {"schedule": [{"time": 0, "speed": 0}] * 2}, {"speed": "5 rpm"}:
        typed = {"belt": "SPA 2000", "pulleys": pulleys, "mount": {"stretch": "0.5 %"}, "run": run}
        jsonschema.validate(typed, json.loads(json.dumps(case_schema())))
