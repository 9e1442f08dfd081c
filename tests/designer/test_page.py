"""The page in Chromium, used as a person would use it."""

import json
import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright
from program import FIGURES_ONLY, fembelt_says
from served import BROWSER, OFFLINE, serving

from fembelt.case.shipped import example_path
from fembelt.designer.sketch import NEW_DRIVE

pytestmark = [pytest.mark.slow, pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome on the PATH")]
expect.set_options(timeout=120_000)  # the first solve may have to compile

HOSTILE = """<img src=x onerror="document.title='pwned'"></text><script>document.title='pwned'</script>"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)


@pytest.fixture(scope="module")
def server():
    with serving() as started:
        yield started


@contextmanager
def visiting(browser, server):
    """The page must raise nothing, break no rule of its own policy, and ask no other host."""
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda asked: "//127.0.0.1:" not in asked.url and faults.append(asked.url))
        page.goto(server.address)
        shows(page, "solved")
        yield page
        assert faults == []


@pytest.fixture
def page(browser, server):
    with visiting(browser, server) as opened:
        yield opened


def shows(page, figures):
    expect(page.locator("body")).to_have_attribute("data-figures", figures)


def case_file(page):
    return page.get_by_role("textbox", name="Case file")


def reads(page, words):
    expect(case_file(page)).to_have_value(re.compile(re.escape(words)))


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(value)
    field.press("Enter")


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def take_hold(page, name, by):
    box = page.get_by_role("button", name=f"Pulley {name}", exact=True).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + by[0], y + by[1], steps=6)


def tiles(page):
    return dict(zip(*(page.locator(f".tiles {part}").all_inner_texts() for part in ("dt", "dd")), strict=True))


def figure(text):
    return float(text.split()[0])


def test_a_drive_with_a_tensioner_is_built_from_nothing_saved_and_run_again(browser, tmp_path):
    path = tmp_path / "saw.yaml"
    with serving(path) as server, visiting(browser, server) as page:
        enter(page, "Name of the drive", "Band saw")
        click(page, "Add an idler on the back of the span from motor to machine")
        reads(page, "side: back")
        page.get_by_label("Mounting").select_option("tensioner")
        enter(page, "Force", "110")
        click(page, "machine")
        enter(page, "Load: power", "5 hp")
        reads(page, "power: 5 hp")
        shows(page, "solved")
        placed, before = case_file(page).input_value(), tiles(page)

        take_hold(page, "machine", (30, -20))
        expect(case_file(page)).not_to_have_value(placed)
        shows(page, "estimated")
        assert figure(tiles(page)["Belt length"]) > figure(before["Belt length"])
        expect(page.locator(".belt.coloured")).to_have_count(0)
        page.mouse.up()
        shows(page, "solved")
        expect(page.locator(".belt.coloured")).to_have_count(1)
        dragged = case_file(page).input_value()

        page.keyboard.press("Control+z")
        expect(case_file(page)).to_have_value(placed)
        shows(page, "solved")
        assert tiles(page)["Belt length"] == before["Belt length"]
        click(page, "Redo")
        expect(case_file(page)).to_have_value(dragged)
        page.locator(".stock button").nth(2).click()
        reads(page, "marking: SPA")
        shows(page, "solved")
        assert not path.exists()
        click(page, "Save")
        expect(page.locator("#file")).to_have_text("saw.yaml · saved")
        shown, tensions = tiles(page), page.locator(".of-span").all_text_contents()
        verdict = page.locator("#verdict").inner_text()
        assert path.read_text("utf-8") == case_file(page).input_value()

    summary = json.loads(fembelt_says("run", path, "--out", tmp_path / "run", "--json", *FIGURES_ONLY).stdout)
    run = summary["run"]
    assert (summary["name"], list(run["pulleys"])) == ("Band saw", ["motor", "idler", "machine"])
    assert run["pulleys"]["idler"]["hub_load_n"] == pytest.approx(110, rel=0.1)
    assert verdict == f"Passes all {len(summary['checks'])} checks that apply"
    expected = {
        "Belt length": summary["mount"]["belt_length_mm"],
        "Tension at rest": summary["mount"]["span_tension_n"],
        "Speed loss": 100 * run["pulleys"]["machine"]["speed_loss"],
        "Efficiency": 100 * run["efficiency"],
        "Peak stress": run["peak_von_mises_mpa"]["cord"],
    }
    assert {name: figure(shown[name]) for name in expected} == pytest.approx(expected, rel=0.006)  # of three digits
    assert list(map(figure, tensions)) == pytest.approx([span["tension_n"] for span in run["spans"]], rel=0.006)


def test_a_start_is_shown_in_steady_running_and_warms_with_the_air(page):
    expect(page.locator("#scope")).to_be_hidden()
    case_file(page).fill(example_path("fan-start").read_text("utf-8"))
    expect(page.locator("#scope")).to_contain_text("steady running, at the schedule's highest speed, 1450 rpm")
    shows(page, "solved")
    expect(page.get_by_label("Schedule's top speed")).not_to_be_editable()
    expect(page.locator(".card.resonance")).to_contain_text("span from driver to driven")
    expect(page.locator(".belt .wave")).to_have_count(1)
    before = figure(tiles(page)["Belt temperature, an estimate"])
    expect(page.get_by_label("Air temperature")).to_be_hidden()
    page.get_by_text("Surroundings").click()
    enter(page, "Air temperature", "-10")
    reads(page, "ambient: -10 °C")
    shows(page, "solved")
    assert figure(tiles(page)["Belt temperature, an estimate"]) == pytest.approx(before - 30, abs=1)


def test_a_mistake_is_shown_at_its_line_and_leaves_no_figure(page):
    case_file(page).fill(NEW_DRIVE.replace("250 mm", "250 kg"))
    shows(page, "mistaken")
    expect(page.locator(".line.mistaken")).to_have_attribute("data-number", "6")
    expect(page.locator(".line.mistaken .mistake")).to_contain_text("expected a length")
    expect(page.locator(".tiles, .labels, .belt.coloured")).to_have_count(0)
    expect(page.locator("#report")).to_be_disabled()
    click(page, "machine")
    expect(page.get_by_label("Datum diameter")).to_have_attribute("aria-invalid", "true")
    enter(page, "Datum diameter", "250")
    expect(case_file(page)).to_have_value(NEW_DRIVE)
    shows(page, "solved")


def test_an_impossible_layout_stays_drawn_and_escape_takes_the_drag_back(page):
    take_hold(page, "machine", (-300, 0))
    expect(page.locator(".pulley.at-fault")).to_have_count(2)
    expect(page.locator("#account")).to_contain_text("motor and machine overlap")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(case_file(page)).to_have_value(NEW_DRIVE)
    expect(page.locator("#redo")).to_be_disabled()
    shows(page, "solved")


def test_a_drive_that_slips_says_by_how_much_and_its_remedy_mends_it(page):
    page.get_by_label("Tension", exact=True).select_option("span_tension")
    enter(page, "Span tension", "100")
    reads(page, "span_tension: 100 N")
    shows(page, "solved")
    expect(page.locator("#verdict")).to_contain_text("The belt slips")
    most = re.search(
        r"the load is 3 kW, but the drive carries at most ([\d.]+) kW", page.locator("#account").inner_text()
    )
    assert figure(tiles(page)["It carries"]) == pytest.approx(100 * float(most[1]) / 3, abs=1)
    expect(page.locator(".pulley.at-fault")).to_have_count(1)
    expect(page.locator(".belt.coloured")).to_have_count(0)
    page.get_by_role("button", name="Apply").first.click()
    reads(page, "tension: recommended")
    shows(page, "solved")
    expect(page.locator("#verdict")).to_contain_text("Passes all")


def test_a_hostile_name_stays_text_in_the_page_and_in_the_report(page):
    enter(page, "Name of the drive", HOSTILE)
    enter(page, "Name", HOSTILE)
    enter(page, "Datum diameter", "80")  # too small, so that findings name it
    reads(page, "diameter: 80 mm")
    shows(page, "solved")
    expect(page.locator(".card.failure").filter(has_text=HOSTILE).first).to_be_visible()
    expect(page.locator("#pulley-tabs span").first).to_have_text(HOSTILE)
    assert (page.locator("main img, main script").count(), page.title()) == (0, f"• {HOSTILE} \u2013 fembelt")
    with page.expect_download(timeout=300_000) as report:
        click(page, "Download report")
    text = report.value.path().read_text("utf-8")
    assert re.fullmatch(r"[\w-]+-report\.html", report.value.suggested_filename)
    assert ("<iframe" in text, "Fatigue life" in text, "&lt;img src=x" in text, "<img src=x" in text) == (True,) * 3 + (
        False,
    )


def test_a_late_answer_is_never_shown_for_a_newer_case(page):
    held = []
    page.route("**/api/page/solve", lambda route: held.append(route), times=1)
    enter(page, "Speed", "1000")
    expect(page.locator(".solving")).to_be_visible()
    late = page.request.post(held[0].request.url, data=held[0].request.post_data)
    enter(page, "Speed", "2000")
    shows(page, "solved")
    held[0].fulfill(response=late)
    expect(page.locator(".tiles")).to_contain_text(" h")
    expect(page.locator(".of-pulley").first).to_contain_text("2000 rpm")
    page.route("**/api/page/edit", lambda route: None)
    case_file(page).fill(NEW_DRIVE)
    shows(page, "stale")
    expect(page.locator(".belt.coloured")).to_have_count(0)
    expect(page.locator(".labels")).to_be_hidden()


def test_the_keyboard_moves_adds_and_removes_pulleys_and_completes_a_marking(page):
    page.get_by_role("button", name="Pulley machine").focus()
    for key in "Shift+ArrowRight", "ArrowUp", "ArrowUp":
        page.keyboard.press(key)
    reads(page, "at: [550, 10]")
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Pulley pulley")).to_be_focused()
    page.keyboard.press("Delete")
    expect(page.locator(".pulley")).to_have_count(2)
    page.get_by_label("Taken up by sliding").select_option("machine")
    page.get_by_role("combobox", name="Marking or section").fill("spz 1")
    expect(page.locator(".offers li").first).to_contain_text("SPZ 1700")
    for key in "ArrowDown", "Enter":
        page.keyboard.press(key)
    reads(page, "belt: {marking: SPZ 1700}")
    reads(page, "power: 3 kW, slide: {direction:")
    assert case_file(page).input_value().startswith("# Drag a pulley")


def test_a_click_on_the_belt_shows_its_section_and_units_follow_the_switch(page):
    box = page.get_by_role("button", name="Pulley machine").locator(".rim").bounding_box()
    page.mouse.click(box["x"] + box["width"] - 4, box["y"] + box["height"] / 2)
    expect(page.locator("#section-title")).to_have_text("Section on the pulley machine")
    expect(page.locator("#section-materials")).to_contain_text("MPa")
    click(page, "Stress")
    click(page, "US")
    expect(page.locator("#legend")).to_contain_text("psi")
    expect(page.locator("#section-materials")).to_contain_text("psi")
    assert not re.search(r"\d (mm|N|kW|W|MPa)\b", page.locator("#account").inner_text())


def test_the_wheel_zooms_about_the_pointer_and_the_background_pans(page):
    motor = page.get_by_role("button", name="Pulley motor").locator(".rim")
    before, radius = motor.bounding_box(), motor.get_attribute("r")
    page.mouse.move(before["x"], before["y"])
    page.mouse.wheel(0, -200)
    expect(motor).not_to_have_attribute("r", radius)
    page.mouse.down()
    page.mouse.move(before["x"] + 40, before["y"] + 10, steps=3)
    page.mouse.up()
    after = motor.bounding_box()
    assert [after["x"] - 40, after["y"] - 10, after["width"] / 1.3] == pytest.approx(
        [before["x"], before["y"], before["width"]], abs=2
    )
    expect(case_file(page)).to_have_value(NEW_DRIVE)


def test_files_and_examples_open_and_saving_asks_before_it_replaces_another_drive(browser, tmp_path):
    own, other = tmp_path / "own.yaml", tmp_path / "other.yaml"
    own.write_text(NEW_DRIVE)
    other.write_text(text := NEW_DRIVE.replace("New drive", "Säge  # alt"), encoding="utf-16", newline="\r\n")
    with serving(own) as server, visiting(browser, server) as page:
        click(page, "Examples")
        page.get_by_role("button", name="fan-and-pump").click()
        expect(page.locator(".pulley")).to_have_count(4)
        with page.expect_file_chooser() as chooser:
            click(page, "Open")
        chooser.value.set_files(other)
        expect(case_file(page)).to_have_value(text)
        click(page, "Save")
        click(page, "Cancel")
        assert own.read_text() == NEW_DRIVE
        click(page, "Save")
        click(page, "Replace it")
        expect(page.locator("#file")).to_have_text("own.yaml · saved")
        assert own.read_text("utf-8") == text


def test_neither_a_reload_nor_a_stopped_server_loses_work(browser, tmp_path):
    path = tmp_path / "drive.yaml"
    with serving(path) as server, visiting(browser, server) as page:
        enter(page, "Speed", "970")
        reads(page, "970 rpm")
        page.reload()
        reads(page, "970 rpm")
        expect(page.locator("#undo")).to_be_enabled()
        server.stop()
        case_file(page).fill(text := NEW_DRIVE + "# typed without a server\n")
        expect(page.get_by_role("alert")).to_contain_text("The server has stopped")
        shows(page, "stale")
        with page.expect_download() as saved:
            click(page, "Download the case")
        assert saved.value.path().read_text("utf-8") == text
        with serving(path, "--port", server.port) as again:
            tab = page.context.new_page()
            tab.goto(again.address)
            expect(case_file(tab)).to_have_value(text)
            expect(page.get_by_role("alert")).to_be_hidden()
    assert not path.exists()


def test_a_toothed_drive_is_changed_and_seen_from_the_side(page):
    case_file(page).fill(example_path("toothed-reduction").read_text("utf-8"))
    expect(page.locator("polygon.rim")).to_have_count(2)
    enter(page, "Teeth", "20")
    reads(page, "driver: {teeth: 20}")
    enter(page, "Width", "25")
    reads(page, "width: 25 mm")
    shows(page, "solved")
    expect(page.locator(".tiles")).to_contain_text("Root stress")
    click(page, "Section")
    expect(page.locator("#section-title")).to_contain_text("Teeth on the")
    expect(page.locator("#section-materials span")).to_have_text(["backing", "bedding", "teeth"])


def test_a_drive_that_is_out_of_line_is_shown_edge_on(page):
    strip = page.get_by_role("region", name="The drive edge-on")
    expect(strip).to_be_hidden()
    enter(page, "Name", HOSTILE[:30])
    enter(page, "Tilt", "1")
    expect(strip).to_contain_text(f"{HOSTILE[:30]} tilt 1° towards 0°")
    shows(page, "solved")
    expect(strip).to_contain_text(re.compile(r"z is enlarged \d+ times"))
    expect(strip).not_to_contain_text("string")
    enter(page, "Tilt", "")
    expect(strip).to_be_hidden()


def test_how_sure_is_cancelled_superseded_shown_reported_and_cleared(page):
    bar, box = page.get_by_role("progressbar"), page.get_by_role("dialog")
    click(page, "How sure?")
    click(page, "Cancel")
    expect(bar).to_have_count(0)
    click(page, "How sure?")
    expect(bar).to_be_visible()
    case_file(page).fill(NEW_DRIVE.replace("machine", "<b>saw") + "mesh: {preset: coarse}\n")
    expect(bar).to_have_count(0)
    shows(page, "solved")

    click(page, "How sure?")
    expect(bar).not_to_have_js_property("value", 0)
    expect(box.get_by_role("row", name="worth measuring")).to_be_visible()
    expect(box.get_by_role("row", name="speed loss, <b>saw")).to_contain_text("±")
    expect(box.get_by_role("img", name="Tornado chart")).to_have_attribute("width", "1430")
    click(page, "Close")
    expect(page.locator("#sureness")).to_contain_text("Verdict")
    with page.expect_download(timeout=120_000) as report:
        click(page, "Download report")
    assert "How sure the figures are" in report.value.path().read_text("utf-8")

    enter(page, "Name of the drive", "Another")
    expect(page.locator("#sureness")).not_to_contain_text("Verdict")
