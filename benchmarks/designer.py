"""How quickly the designer answers, against `solve` in the same run: python benchmarks/designer.py

It starts a server, and drags a pulley in Chromium. Exits with 1 if a ratio is beyond its limit.
"""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Page, sync_playwright

import fembelt
from fembelt.case import parse_case
from fembelt.case.shipped import example_path
from fembelt.designer.editing.actions import Drag, edited
from fembelt.designer.sketch import NEW_DRIVE, sketch_of

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from served import BROWSER, OFFLINE, Server, answer, serving

CASES = {"new drive": NEW_DRIVE} | {
    name: example_path(name).read_text("utf-8") for name in ("pump-drive", "fan-and-pump", "accessory-drive")
}
MOST_FOR_AN_ESTIMATE, MOST_FOR_A_RELEASE = 1 / 20, 1.3
REPEATS, RUN, CHANGES, ROUNDS = 21, 5, 200, 5
MOST_GROWTH = 0.02  # of the resident memory, from the second round of changes to the last: the allocator's own drift

# From the pointer's release until the frame after the belt has its colours, by the page's own clock.
STOPWATCH = """() => {
  window.elapsed = new Promise((resolve) => addEventListener("pointerup", ({timeStamp}) => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector(".belt.coloured")) return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - timeStamp) / 1000)));
    });
    watcher.observe(document.getElementById("drawing"), {childList: true});
  }, {once: true, capture: true}));
}"""


def seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    started = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - started


def drags(start: float) -> list[Drag]:
    """The driver moves to the left, by so many mm and a little more each time."""
    return [Drag(do="drag", pulley=0, by=(-start - step / 20, 0), step=0.01) for step in range(RUN)]


def estimates(server: Server, text: str) -> tuple[float, float, float]:
    """A cold solve; the round trip of `/api/estimate`; and that of a step of a drag, which also rewrites the text.

    Requests come in runs, as they do in a drag. No text is sent twice.
    """
    colds, trips, steps = [], [], []
    for repeat in range(REPEATS):
        moves = [{"case": text, "action": drag.model_dump(), "remedies": False} for drag in drags(1 + repeat / 2)]
        steps += [seconds(server.ask, "/api/page/edit", move) for move in moves]
        texts = [edited(sketch_of(text), drag).text() for drag in drags(1.25 + repeat / 2)]
        trips += [seconds(server.ask, "/api/estimate", {"case": moved}) for moved in texts]
        colds.append(seconds(fembelt.solve, parse_case(texts[0])))
    return statistics.median(colds), statistics.median(trips), statistics.median(steps)


def at_rest(page: Page) -> str:
    """The case, once the page has all its answers."""
    page.locator("body[data-figures=solved]").wait_for(timeout=120_000)
    page.locator(".tiles").filter(has_not_text="…").wait_for()
    return page.locator("#text").input_value()


def releases(page: Page, text: str) -> tuple[float, float, float]:
    """A solve from the last answer, in this process; the same in the page, from the release; and their ratio.

    The machine's speed drifts, so each ratio is that of two solves of one case, one just after the other.
    """
    page.locator("#text").fill(text)
    earlier, rows = fembelt.solve(parse_case(at_rest(page))), []
    page.click("#zoom-fit")
    for repeat in range(REPEATS):
        box = page.locator('[data-part="pulley 0"] .rim').bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + (8 if repeat % 2 else -8), y, steps=4)
        page.wait_for_timeout(100)  # a hand comes to rest before it lets go
        page.evaluate(STOPWATCH)
        page.mouse.up()
        shown, case = page.evaluate("() => window.elapsed"), parse_case(at_rest(page))
        started = time.perf_counter()
        earlier = fembelt.solve(case, start=earlier)
        rows.append((solve := time.perf_counter() - started, shown, shown / solve))
    solve, shown, ratio = map(statistics.median, zip(*rows, strict=True))
    return solve, shown, ratio


def quick_changes(server: Server, round_number: int) -> tuple[list[int], float, float]:
    """The changes that were solved; the seconds from the last until its answer; and then the server's memory, in MB."""
    sent = []
    for change in range(CHANGES):
        time.sleep(0.01)
        text = NEW_DRIVE.replace("[500, 0]", f"[{500 + change / 2}, {round_number}]")
        sent.append(server.send("/api/solve", {"case": text}))
    started = time.perf_counter()
    last = answer(sent[-1]).status
    waited = time.perf_counter() - started
    statuses = [*(answer(connection).status for connection in sent[:-1]), last]
    time.sleep(1)
    memory = psutil.Process(server.process.pid).memory_info().rss / 1e6
    return [number for number, status in enumerate(statuses, 1) if status != 409], waited, memory


def main() -> None:
    missed = []
    fembelt.solve(parse_case(NEW_DRIVE))
    with serving() as server, sync_playwright() as playwright:
        server.ask("/api/solve", {"case": NEW_DRIVE})
        print("| case | cold `solve`, s | estimate, ms | ratio | a step of a drag, ms | ratio |")
        for name, text in CASES.items():
            cold, estimate, step = estimates(server, text)
            ratios = [f"{1e3 * trip:.0f} | 1/{cold / trip:.0f}" for trip in (estimate, step)]
            print(f"| {name} | {cold:.2f} | {' | '.join(ratios)} |")
            missed += [f"the estimate of {name}"] * (max(estimate, step) > MOST_FOR_AN_ESTIMATE * cold)

        browser = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.address)
        at_rest(page)
        print("\n| case | `solve` with `start`, s | from release to stresses, s | ratio |")
        for name, text in CASES.items():
            solve, shown, ratio = releases(page, text)
            print(f"| {name} | {solve:.3f} | {shown:.3f} | {ratio:.2f} |")
            missed += [f"the release of {name}"] * (ratio > MOST_FOR_A_RELEASE)
        browser.close()

        print(f"\n| {CHANGES} changes, 10 ms apart | those solved | wait for the last, s | memory, MB |")
        rounds = [quick_changes(server, number) for number in range(ROUNDS)]
        for number, (solved, waited, memory) in enumerate(rounds, 1):
            print(f"| round {number} | {solved} | {waited:.2f} | {memory:.0f} |")
        missed += ["solving only the last change"] * any(solved != [CHANGES] for solved, _, _ in rounds)
        missed += ["the memory"] * (rounds[-1][2] > (1 + MOST_GROWTH) * rounds[1][2])
    if missed:
        sys.exit(f"Beyond its limit: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
