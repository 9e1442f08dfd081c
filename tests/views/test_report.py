import io
import json
import os
import subprocess
import sys
from html import escape

import numpy as np
import pytest
from PIL import Image
from served import BROWSER, OFFLINE

from fembelt import InputError, open_results, views
from fembelt.case.shipped import example_path
from fembelt.results.verdict.headlines import headlines, headlines_html
from fembelt.views.report.gallery import exhibits


@pytest.fixture(scope="module")
def report(flat, tmp_path_factory):
    return views.write_report(flat.save(tmp_path_factory.mktemp("report")))


def test_the_report_has_the_figures_and_users_text_stays_text(report, flat):
    page = report.read_text(encoding="utf-8")
    for label, value in headlines(flat.summary)["Mounted"]:
        assert f"{escape(label)}</th><td>{escape(value)}<" in page
    for html in page, headlines_html(flat.summary):
        assert "<script>alert" not in html and "_<i>" not in html
        assert escape(flat.summary["name"]) in html


def test_a_report_is_replaced_only_when_told(report, tmp_path):
    results = open_results(report.parent).save(tmp_path / "copy")
    copy = results.folder / "report.html"
    written = copy.stat().st_mtime_ns
    assert views.write_report(results) == copy and copy.stat().st_mtime_ns == written
    (results.folder / "life.json").write_text("{}")
    with pytest.raises(InputError, match="--force"):
        views.write_report(results)
    assert copy.read_bytes() == report.read_bytes()


def test_each_kind_of_run_gets_the_exhibits_that_suit_it(mounted, steady, transient):
    at_rest, settled, turned = ({each.name for each in exhibits(drive)} for drive in (mounted, steady, transient))
    assert {"mount", "mounting", "mount-contact", "convergence"} <= at_rest and "run" not in at_rest
    assert settled - turned == {"traction", "temperature", "run-material-1", "run-material-3"}
    assert turned - settled == {"mounting", "convergence", "running", "peak", "run-material-2"}


@pytest.mark.slow
def test_an_interrupted_run_is_reported_as_one(mounted, tmp_path):
    from fembelt import simulate

    def interrupt(stage, done):
        if stage == "mounting" and done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(mounted.case, tmp_path, progress=interrupt)
    page = views.write_report(tmp_path).read_text(encoding="utf-8")
    assert "This run is incomplete" in page and "<iframe" in page
    assert "peak von Mises, fibre" not in page


@pytest.mark.slow
@pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome on the PATH")
def test_the_report_loads_offline_and_its_view_draws_and_turns(steady, tmp_path):
    from playwright.sync_api import sync_playwright

    address, problems = views.write_report(steady, tmp_path / "report.html").as_uri(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=[*OFFLINE, "--enable-unsafe-swiftshader"])
        page = browser.new_context(offline=True).new_page()
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url != address and problems.append(request.url))
        page.goto(address)
        scale, view = page.locator(".scale:not([hidden])"), page.locator("iframe")

        def belt_pixels():
            return np.ptp(np.asarray(Image.open(io.BytesIO(view.screenshot())).convert("RGB")), axis=-1) > 40

        def shown_peak():
            return float(scale.locator(".ticks span").last.inner_text())

        peaks = steady.field()["von_mises"].max(), steady.lap()["von_mises_top_rubber_mpa"].max()
        assert shown_peak() == pytest.approx(peaks[0], rel=1e-3)
        before = belt_pixels()
        assert before.mean() > 0.01 and before.any(axis=0).mean() > 0.6

        box = view.bounding_box()
        page.mouse.move(box["x"] + 400, box["y"] + 200)
        page.mouse.down()
        page.mouse.move(box["x"] + 520, box["y"] + 260, steps=2)
        page.mouse.up()
        after = belt_pixels()
        assert after.mean() > 0.003 and (after & before).sum() < before.sum() / 2

        page.select_option("select", index=1)
        assert shown_peak() == pytest.approx(peaks[1], rel=1e-3)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 1000)")
        browser.close()
    assert not problems


def run_case0(folder, *options, **environment):
    program = [sys.executable, "-c", "from fembelt.cli.app import main; main()"]
    arguments = ["run", example_path("thesis-case0"), "--set", "mesh.preset=coarse", "--out", folder, *options]
    return subprocess.run(program + arguments, env=os.environ | environment, capture_output=True, text=True, check=True)


@pytest.mark.slow
def test_a_run_leaves_its_picture_and_report(opengl, tmp_path):
    printed = run_case0(tmp_path).stdout
    assert f"Report: {tmp_path / 'report.html'}" in printed
    with Image.open(tmp_path / "mount.png") as picture:
        assert (np.ptp(np.asarray(picture.convert("RGB")), axis=-1) > 40).mean() > 0.02


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="hides OpenGL through LD_LIBRARY_PATH")
def test_without_opengl_the_results_charts_and_3d_view_are_still_written(tmp_path):
    for library in "libEGL.so", "libEGL.so.1", "libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8":
        (tmp_path / library).touch()
    process = run_case0(tmp_path / "out", "--json", LD_LIBRARY_PATH=str(tmp_path), DISPLAY="")
    assert json.loads(process.stdout)["status"] == "converged"
    assert "libosmesa6" in process.stderr and not (tmp_path / "out/mount.png").exists()
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "libosmesa6" in page and "<iframe" in page and page.count("<figure>") == 5


@pytest.mark.slow
def test_a_run_without_pictures_loads_nothing_that_draws(tmp_path):
    imports = run_case0(tmp_path, "--no-pictures", "--no-report", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "llvmlite" in imports
    assert not any(f" {name}\n" in imports for name in ("pyvista", "matplotlib", "vtkmodules", "jinja2"))
