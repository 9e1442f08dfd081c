"""All that the page shows of one text: first as estimated, and then as solved."""

from typing import Any

from fembelt.designer.showing import solved_belt
from fembelt.designer.showing.across import across
from fembelt.designer.showing.belts import stock
from fembelt.designer.showing.drawing import drawing
from fembelt.designer.showing.form import form
from fembelt.designer.showing.verdict import scope, verdict
from fembelt.designer.sketch import Sketch
from fembelt.display import shown_in
from fembelt.results.estimate import estimated
from fembelt.results.folder import Results
from fembelt.results.verdict.judging import as_shown


def estimated_view(sketch: Sketch, with_remedies: bool) -> dict[str, Any]:
    with shown_in(sketch.units):
        case = sketch.as_shown.case
        summary = estimated(case, with_remedies) if case else {}
        return {
            "text": sketch.text,
            "units": sketch.units,
            "problems": sketch.error.problems if sketch.error else [],
            "form": form(sketch),
            "drawing": drawing(sketch, summary),
            "across": across(case, summary),
            "scope": scope(sketch.case) if sketch.case else "",
            "verdict": case and verdict(case, summary, is_solved=False),
        }


def solved_view(sketch: Sketch, results: Results) -> dict[str, Any]:
    """The keys that take the place of the estimated ones, and the belt's colours."""
    with shown_in(sketch.units):
        summary = as_shown(results)
        return {
            "status": results.status,
            "drawing": drawing(sketch, summary),
            "across": across(results.case, summary, solved_belt.middle_line(results)),
            "verdict": verdict(results.case, summary, is_solved=True),
            "stock": stock(sketch, summary.get("mount", {}).get("belt_length_mm")),
            "belt": solved_belt.coloured(results),
            "has_life": solved_belt.state_shown(results) == "run" and not results.case.belt.section.toothed,
        }
