"""The routes, and who gets in, against servers that these tests start."""

import json
import os
import socket
import time
from pathlib import Path

import psutil
import pytest
from program import fembelt_says
from served import answer, serving

import fembelt
from fembelt.case import parse_case
from fembelt.case.shipped import example_path
from fembelt.designer.sketch import NEW_DRIVE, sketch_of

COARSE = NEW_DRIVE + "mesh: {preset: coarse}\n"
ENDLESS = NEW_DRIVE.replace("1450 rpm", "1450 rpm, method: transient, angle: 2500 rad")  # minutes of solving
ROUTES = ["/", "/main.js", "/api/page/start", "/nothing"]
POSTED = [
    "/api/estimate",
    "/api/solve",
    *(f"/api/page/{name}" for name in ("edit", "solve", "study", "report", "save", "open")),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="module")
def server(folder):
    with serving(cwd=folder) as started:
        yield started


def is_working(server):
    """Waits until it has used another half second of a core, which only a solve does."""
    process = psutil.Process(server.process.pid)
    start, deadline = process.cpu_times().user, time.monotonic() + 120
    while process.cpu_times().user < start + 0.5 and time.monotonic() < deadline:
        time.sleep(0.05)
    return time.monotonic() < deadline


def test_an_estimate_is_that_of_the_package(server):
    text = example_path("fan-and-pump").read_text("utf-8")
    found = server.ask("/api/estimate", {"case": text})
    assert (found.status, found.json) == (200, json.loads(json.dumps(fembelt.estimate(parse_case(text)))))


def test_a_solve_gives_the_summary_whatever_was_solved_before(server):
    server.ask("/api/solve", {"case": COARSE.replace("[500, 0]", "[540, 30]")})
    found, expected = server.ask("/api/solve", {"case": COARSE}).json, fembelt.solve(parse_case(COARSE)).summary
    assert found.keys() == expected.keys()
    assert found["run"]["tight_tension_n"] == pytest.approx(expected["run"]["tight_tension_n"], rel=1e-3)


@pytest.mark.slow
def test_a_schedule_is_followed_for_a_program_and_not_for_the_page(server):
    rows = "schedule: [{time: 0, speed: 1400 rpm}, {time: 0.02, speed: 1450 rpm}]"
    sent = {"case": COARSE.replace("speed: 1450 rpm", rows)}
    for _ in range(2):  # each follows the other's answer
        assert "Running" in [group["title"] for group in server.ask("/api/page/solve", sent).json["verdict"]["groups"]]
        assert server.ask("/api/solve", sent).json["schedule"]["end_s"] == pytest.approx(0.02)


def test_a_schedule_of_too_many_steps_is_refused_and_can_still_be_shown(server):
    rows = "schedule: [{time: 0, speed: 0 rpm}, {time: 300, speed: 1450 rpm}], max_step: 0.5"
    sent = {"case": COARSE.replace("speed: 1450 rpm", rows)}
    assert "whose limit is 50000" in server.ask("/api/solve", sent).messages
    assert server.ask("/api/page/solve", sent).json["status"] == "converged"


def test_a_drive_that_slips_has_a_summary_too(server):
    found = server.ask("/api/solve", {"case": COARSE.replace("tension: recommended", "span_tension: 60 N")})
    assert (found.status, found.json["status"]) == (200, "slipping")
    assert 0 < found.json["traction"]["max_load_factor"] < 1


@pytest.mark.parametrize("route", ["/api/estimate", "/api/solve"])
def test_a_mistake_is_told_with_its_key_and_line(server, route):
    found = server.ask(route, {"case": NEW_DRIVE.replace("140 mm", "140 kg")})
    assert found.status == 422
    assert [(one["key"], one["line"]) for one in found.json["problems"]] == [("pulleys.motor.diameter", 5)]


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b'{"case": 5}', b'{"case": "\\ud800"}', b"\xff", b"[" * 50_000])
def test_a_body_that_is_no_case_is_bad_input(server, body):
    found = server.ask("/api/estimate", body)
    assert found.status == 422
    assert '{"case"' in found.messages


@pytest.mark.parametrize("text", ["", "a", "[1]", "a: &a [*a]", "!!python/object:os.system {}", 'name: "\\ud800"'])
def test_a_text_that_is_no_case_is_bad_input_and_can_still_be_shown(server, text):
    assert server.ask("/api/solve", {"case": text}).status == 422
    view = server.ask("/api/page/edit", {"case": text}).json
    assert (bool(view["problems"]), view["drawing"], view["verdict"]) == (True, None, None)


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections("all")
    assert [one.laddr for one in sockets if one.status == psutil.CONN_LISTEN] == [("127.0.0.1", server.port)]


@pytest.mark.parametrize("shown", [None, "Bearer", "Bearer wrong", "Bearer é", "Basic {token}", "Bearer {token}x"])
def test_every_route_wants_the_token(server, shown):
    key = {"Authorization": shown and shown.format(token=server.token)}
    answers = [server.ask(route, **key) for route in ROUTES] + [
        server.ask(one, {"case": COARSE}, **key) for one in POSTED
    ]
    assert {found.status for found in answers} == {401}
    assert not any(server.token in f"{found.headers}{found.body}" for found in answers)


def test_the_first_address_sets_a_cookie_that_no_script_or_other_site_gets(server):
    page = server.ask(f"/?token={server.token}", Authorization=None)
    cookie, *flags = page.headers["set-cookie"].split("; ")
    assert page.status == 200
    assert {"HttpOnly", "SameSite=Strict"} <= set(flags)
    assert "default-src 'self'" in page.headers["content-security-policy"]
    assert server.ask("/api/page/start", Authorization=None, Cookie=f"a=b; {cookie}").status == 200
    assert server.ask("/api/page/start", Authorization=None, Cookie=f"{cookie}x").status == 401
    assert server.ask("/?token=wrong", Authorization=None).status == 401


@pytest.mark.parametrize(
    "host", ["example.org", "example.org:{port}", "127.0.0.1.example.org:{port}", "127.0.0.1:1", ""]
)
def test_a_foreign_host_is_refused_even_with_the_token(server, host):
    found = server.ask(f"/?token={server.token}", Host=host.format(port=server.port))
    assert (found.status, found.headers["set-cookie"]) == (403, None)


@pytest.mark.parametrize("origin", ["http://example.org", "null", "http://127.0.0.1:1", "https://127.0.0.1:{port}", ""])
def test_a_foreign_origin_is_refused_even_with_the_token(server, origin):
    assert server.ask("/api/estimate", {"case": NEW_DRIVE}, Origin=origin.format(port=server.port)).status == 403


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_host_and_origin_are_let_in(server, name):
    own = {"Host": f"{name}:{server.port}", "Origin": f"http://{name}:{server.port}"}
    assert server.ask("/api/estimate", {"case": NEW_DRIVE}, **own).status == 200


@pytest.mark.parametrize(
    "route", ["/../routes.py", "/..%2fsketch.py", "/%2e%2e/%2e%2e/cli/app.py", "/docs", "/openapi.json"]
)
def test_it_serves_no_file_but_those_of_the_page(server, route):
    assert server.ask(route).status == 404


@pytest.mark.parametrize("keys", ["mesh: {file: belt.msh}", "Mesh: {FILE: belt.msh}", "mesh: {<<: {file: belt.msh}}"])
def test_a_case_can_name_no_file(server, folder, keys):
    (folder / "belt.msh").write_text("$MeshFormat")
    for route in "/api/estimate", "/api/solve", "/api/page/report":
        found = server.ask(route, {"case": f"{NEW_DRIVE}{keys}\n"})
        assert (found.status, found.json["problems"][0]["line"]) == (422, 9)
        assert "can name no file" in found.messages
    view = server.ask(
        "/api/page/edit", {"case": NEW_DRIVE, "action": {"do": "set", "key": "mesh.file", "value": "belt.msh"}}
    )
    assert "file: belt.msh" in view.json["text"]  # and not where it was found


def test_without_a_file_it_writes_none(server, folder):
    before = set(folder.iterdir())
    found = server.ask("/api/page/save", {"case": NEW_DRIVE, "version": None, "path": str(folder / "other.yaml")})
    assert found.status == 422
    assert set(folder.iterdir()) == before


def test_a_body_past_the_limit_is_refused_before_it_is_sent(server):
    assert server.ask("/api/solve", b"", Content_Length=str(10**10)).status == 413


@pytest.mark.parametrize("is_chunked", [False, True])
def test_a_body_past_the_limit_is_refused_however_it_is_sent(server, is_chunked):
    body = json.dumps({"case": NEW_DRIVE + "#" * 5_000_000}).encode()
    found = server.ask("/api/estimate", iter([body]) if is_chunked else body)
    assert found.status == 413
    assert "256 kB" in found.messages


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (NEW_DRIVE + "mesh: {along: 6000}", "40000 elements"),
        (NEW_DRIVE + "mesh: {across: 12, through: 12, along: 240, order: 1}", "1 GB"),
        (ENDLESS.replace("2500 rad", "25000 rad"), "whose limit is 50000"),
    ],
)
def test_a_job_past_the_stated_size_is_refused(server, text, limit):
    found = server.ask("/api/solve", {"case": text})
    assert found.status == 422
    assert limit in found.messages
    assert server.ask("/api/estimate", {"case": text}).status == 200


def test_a_newer_solve_cancels_the_one_before_and_estimates_go_on_meanwhile(server):
    server.ask("/api/solve", {"case": COARSE})
    first = server.send("/api/solve", {"case": ENDLESS})
    assert is_working(server)
    assert server.ask("/api/estimate", {"case": NEW_DRIVE}).status == 200
    last = server.ask("/api/solve", {"case": COARSE})
    assert (answer(first).status, last.json["status"]) == (409, "converged")


def test_hanging_up_cancels_a_solve(server):
    server.ask("/api/solve", {"case": COARSE})
    connection = server.send("/api/solve", {"case": ENDLESS})
    assert is_working(server)
    connection.close()
    assert server.ask("/api/page/section", {"case": COARSE, "sector": 3}).status == 200  # it waits for the worker


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_opened_however_it_was_saved(server, encoding):
    text = NEW_DRIVE.replace("New drive", "Säge")
    assert server.ask("/api/page/open", text.replace("\n", "\r\n").encode(encoding)).json == {"text": text}


def test_it_writes_its_own_file_only_when_asked_and_never_over_anothers_change(tmp_path):
    real, link = tmp_path / "real.yaml", tmp_path / "drive.yaml"
    real.write_bytes(typed := NEW_DRIVE.replace("\n", "\r\n").encode())
    real.chmod(0o640)
    link.symlink_to(real)
    with serving(link.name, cwd=tmp_path) as server:
        file = server.ask("/api/page/start").json["file"]
        assert server.ask("/api/solve", {"case": COARSE}).status == 200
        assert (file["text"], real.read_bytes()) == (NEW_DRIVE, typed)
        saved = server.ask("/api/page/save", {"case": COARSE, "version": file["version"], "path": "other.yaml"})
        assert real.read_bytes() == COARSE.replace("\n", "\r\n").encode()
        assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
        real.write_text("# another's\n")
        assert server.ask("/api/page/save", {"case": NEW_DRIVE, "version": saved.json["version"]}).status == 409
        assert real.read_text() == "# another's\n"
        assert server.ask("/api/page/save", {"case": NEW_DRIVE, "version": None}).status == 200
    assert (real.read_text(), sorted(tmp_path.iterdir())) == (NEW_DRIVE, [link, real])


def test_ctrl_c_ends_it_during_a_solve_and_leaves_nothing_behind(tmp_path):
    with serving(env=os.environ | {"TMPDIR": str(tmp_path)}) as server:
        assert server.ask("/api/page/section", {"case": COARSE, "sector": 0}).status == 200
        connection = server.send("/api/solve", {"case": ENDLESS})
        assert is_working(server)
        told = server.stop()
        connection.close()
    assert (server.process.returncode, told.splitlines()[-1][:8]) == (0, "Stopped.")
    assert "Traceback" not in told
    assert list(tmp_path.iterdir()) == []


def test_a_port_in_use_is_told_as_that():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = fembelt_says("serve", "--no-browser", "--port", port)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"port {port}: another program is using it" in done.stderr


def test_a_file_that_is_no_text_is_told_in_the_terminal(tmp_path):
    (tmp_path / "drive.xlsx").write_bytes(b"PK\x03\x04")
    for path, why in (tmp_path / "drive.xlsx", "office document"), (tmp_path, "folder"):
        done = fembelt_says("serve", "--no-browser", path)
        assert (done.returncode, why in done.stderr) == (2, True)


def test_the_page_names_nothing_on_the_network():
    for path in (Path(fembelt.__file__).parent / "designer" / "page").iterdir():
        assert "://" not in path.read_text("utf-8").replace("http://www.w3.org/2000/svg", ""), path


def test_a_study_is_refused_if_its_finer_mesh_is_too_large(server):
    text = NEW_DRIVE + "mesh: {along: 2200}\n"
    sketch_of(text).case_to_solve()
    for route in "study", "report":
        found = server.ask(f"/api/page/{route}", {"case": text, "with_study": True})
        assert found.status == 422 and "finer mesh" in found.messages and "fembelt sensitivity" in found.messages
