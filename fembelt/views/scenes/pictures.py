"""Pictures of a saved state."""

from matplotlib.figure import Figure

from fembelt.errors import InputError
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes import staging
from fembelt.views.scenes.fields import Colouring, Layer, TypedLimits, colouring
from fembelt.views.scenes.sheet import Row, sheet
from fembelt.views.scenes.staging import SCENES, Place
from fembelt.views.source import Source, StateName, reading, require_teeth, saved_state
from fembelt.views.style import in_rows

VIEWS = ("overview", *SCENES, "contact", "teeth")


def picture(
    results: Source,
    view: str = "overview",
    *,
    field: str = "von_mises",
    state: StateName = None,
    layer: Layer = None,
    at: Place = None,
    limits: TypedLimits | None = None,
) -> Figure:
    """A rendered view of a field, with its scales, as a matplotlib figure.

    view: drive, peak or section; overview (those three); a pulley's name; contact (pressure, stick and slip on each);
        teeth (the most stressed root on each toothed pulley).
    field: von_mises, stress_along, strain_along, contact_pressure, temperature and others, which a wrong name lists.
    state: mount, run, peak, or a frame's number. By default, the last stage.
    layer: a material's name or a layer's number, to be shown alone on its own scale.
    at: where a section is cut: peak, a pulley, a span (`motor to fan`, upper-span, lower-span), or a length.
    limits: the ends of the colour scale.

    A number is in mm or MPa, whatever units are shown. Text may name another unit, as in "12 in" or "5000 psi".

    Raises SetupError, saying what to install, if there is no OpenGL.
    """
    with reading(results) as opened:
        view, at = staging.view_named(opened.case, view, VIEWS, at)
        if view == "contact" and field != "von_mises" and not field.startswith("contact"):
            raise InputError(
                f"The view contact has its own fields. For {field} on a pulley, give its name as the view."
            )
        if view == "teeth":
            require_teeth(opened, "view teeth")
        belt = SavedBelt(saved_state(opened, state))
        return draw(colouring(belt, "contact_pressure" if view == "contact" else field, layer, limits), view, at)


def draw(shown: Colouring, view: str, at: Place = None) -> Figure:
    state, subject = shown.belt.state, "contact" if view == "contact" else shown.title
    frame = f" (frame {state.name})" if isinstance(state.name, int) else ""
    return sheet(state.results.summary["name"], f"{subject}; {state.caption}{frame}", _rows(shown, view, at))


def _rows(shown: Colouring, view: str, at: Place) -> list[Row]:
    if view == "contact":
        slipping = [] if shown.belt.teeth else _wraps(Colouring(shown.belt, "contact_state", shown.kept))
        return [*_wraps(shown), *slipping]
    if view == "teeth":
        return list(in_rows(staging.most_stressed_roots(shown), 2))
    if view != "overview":
        return [[staging.staged(shown, view, at)]]
    details = _wraps(shown) if shown.is_contact else [[staging.close_up(shown), staging.cross_section(shown, at)]]
    return [[staging.drive(staging.uncovered(shown))], *details]


def _wraps(shown: Colouring) -> list[Row]:
    scenes = [staging.wrap(shown, index) for index in range(len(shown.belt.centres))]
    return in_rows(scenes, 4 if len(scenes) <= 12 else 5)
