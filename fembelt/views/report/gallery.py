"""The pictures and charts that suit a result folder: what `fembelt plot` draws, and the report shows."""

import gc
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from fembelt import views
from fembelt.errors import FembeltError, SetupError
from fembelt.geometry import Face
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.results.verdict.dynamic_lines import temperature_lines
from fembelt.views.source import (
    ends_unsettled,
    is_seated,
    materials,
    reading,
    saved_state,
    step_count,
    stressed_materials,
)

if TYPE_CHECKING:  # the list is made without matplotlib, so that a painter need not wait for that to load here
    from matplotlib.figure import Figure

VIEWER = "3D view"

_MOST_MATERIALS = 6  # shown one by one; a laminate of twenty would drown the rest


class Exhibit(NamedTuple):
    section: str
    name: str  # of its file
    caption: str
    draw: Callable[[], "Figure"]
    rendered: bool = False  # needs OpenGL


def exhibits(results: Results) -> list[Exhibit]:
    stages = [state for state in results.states if state != "peak"]
    caption = "The drive to scale. Hub loads are in proportion to each other."
    found = [_chart(results, "Layout", "layout", caption)]
    if results.case.pulleys.are_out_of_line:
        caption = (
            "The pulleys' middle planes and axes, and the belt's middle. +z is towards one who looks at the layout."
        )
        found.append(_chart(results, "Alignment", "alignment", caption))
    found += [*_mounting(results), *_running(results)]
    if stages and results.case.belt.section.toothed:
        found += _teeth(results, stages[-1])
    if results.status != "converged" and results.frames and results.frames[-1]["belt"].stem not in results.states:
        caption = "The last frame that was saved. It is a converged step, not the state that was asked for."
        found.append(_picture(results, "Where it stopped", "last-frame", caption, state=-1))
    if "losses" in results.summary.get("run", {}) and not ends_unsettled(results.summary):
        hysteresis = ", and hysteresis in the belt as it flexes" * bool(results.summary["run"]["hysteresis_loss_w"])
        caption = f"The power lost to sliding on the pulleys{hysteresis}."
        found.append(_chart(results, "Losses", "losses", caption))
    for _, estimate in temperature_lines(results.summary.get("run", {})):
        caption = f"Once it has warmed up, the belt is at {estimate}."
        found.append(_chart(results, "Temperature", "temperature", caption))
    if results.summary.get("modes", {}).get("speed_rpm"):
        caption = (
            "The Campbell chart. A resonance is where a mode meets what excites it: a pulley shakes its own two spans "
            "and the rotational modes, and the belt's lap or teeth shake all. The loads' torques stay as they are."
        )
        found.append(_chart(results, "Vibration", "campbell", caption))
    if stages:
        found += [*_contact(results, stages[-1]), *_materials(results, stages[-1])]
    if (results.folder / filenames.TRACTION).exists():
        section, caption = "Slip limit", "The torque that the settled drive carries at each speed loss."
        if results.case.belt.section.toothed:
            section, caption = "Torque against lag", "All loads rise together. The jumping of teeth is not simulated."
        found.append(_chart(results, section, "traction", caption))
    is_direct = results.case.mount.seated and not (results.case.run and results.case.run.method == "transient")
    if step_count(results) and not is_direct:  # a direct solution has no steps to speak of
        caption = "Every step shown has converged. Its iterations include those of attempts that were cut back."
        found.append(_chart(results, "Convergence", "convergence", caption))
    return found


def drawing(results: Results, name: str) -> Any:
    """An exhibit as a PNG file's bytes, or the VIEWER; or else the error, in a form that can pass between processes."""
    try:
        with reading(results):
            if name != VIEWER:
                from fembelt.views.style import png

                return png(next(each for each in exhibits(results) if each.name == name).draw())
            from fembelt.views.report.viewer import viewer
            from fembelt.views.saved_belt import SavedBelt

            return viewer(SavedBelt(saved_state(results)))
    except FembeltError as error:
        return error
    except Exception as error:
        return SetupError(f"{type(error).__name__}: {error}")
    finally:
        gc.collect(1)  # a figure's pixels are held by cycles, and the program seldom collects


def _mounting(results: Results) -> Iterator[Exhibit]:
    if "mount" in results.states:
        yield from _stage(results, "Mounted", "mount")
    if step_count(results, "mount") > 1:
        caption = "The driver is pulled away until the belt is mounted."
        if is_seated(results):
            caption = "The peak stresses and the hub loads of the seated belt."
        yield _chart(results, "Mounted", "mounting", caption)


def _running(results: Results) -> Iterator[Exhibit]:
    if results.case.drive.follows_time:
        caption = (
            "Speeds are on the pitch circles, so they part where the belt slides; shading marks where it does so over "
            "a whole pulley. Torques are those that the belts pass, and stresses the highest anywhere in the belt."
        )
        yield from _course(results, "Over time", caption)
        yield from _stage(results, "At the end", "run") if "run" in results.states else ()
    else:
        yield from _stage(results, "Running", "run") if "run" in results.states else ()
        yield from _course(results, "Running", "The peaks are the highest anywhere in the belt, at each step.")


def _course(results: Results, section: str, caption: str) -> Iterator[Exhibit]:
    if step_count(results, "run") > 1 and results.case.run and results.case.run.method == "transient":
        yield _chart(results, section, "running", caption)
        if "peak" in results.states:
            yield _picture(results, section, "peak", "The instant of the run's highest stress.", state="peak")


def _stage(results: Results, section: str, state: str) -> Iterator[Exhibit]:
    caption = "Nodal von Mises stress, averaged within each material."
    if any(pulley.face(results.case.belt.section) is Face.FLANK for _, pulley in results.case.pulleys):
        caption += " Grooves are drawn without their near flange."
    if results.case.belt.section.toothed:
        caption += " The cords are a sheet with their stiffness, whose stress is not a filament's: it is left grey."
    yield _picture(results, section, state, caption, state=state)
    yield _chart(results, section, "lap", "One lap of the belt. The wraps are shaded.", state)


def _teeth(results: Results, state: str) -> Iterator[Exhibit]:
    caption = "The most stressed root on each toothed pulley, at one instant. The table has the highest over a pitch."
    if state == "mount":
        caption = "The most stressed root on each toothed pulley, at rest."
    yield _picture(results, "Teeth", f"{state}-teeth", caption, view="teeth", state=state)
    if state == "mount":
        return
    caption = "What each pitch passes, by its flank and by friction on its land. Those at the ends are partly in mesh."
    yield _chart(results, "Teeth", "tooth-forces", caption)
    if sum(bool(pulley.teeth) for _, pulley in results.case.pulleys) > 1:
        yield _chart(results, "Teeth", "transmission-error", "The lag behind the driver, as one tooth passes.")


def _contact(results: Results, state: str) -> Iterator[Exhibit]:
    has_teeth = bool(results.case.belt.section.toothed)
    caption = f"Where the belt presses on its pulleys{', and where it sticks or slips' * (not has_teeth)}."
    yield _picture(results, "Contact", f"{state}-contact", caption, view="contact", state=state)
    if not has_teeth:
        yield _chart(results, "Contact", "flank", "An arrow that points right is belt that outruns its pulley.", state)


def _materials(results: Results, state: str) -> Iterator[Exhibit]:
    """All but the most stressed, which sets the scale of the whole belt's picture."""
    names, peaks = materials(results), results.summary[state]["peak_von_mises_mpa"]
    for name in sorted(stressed_materials(results), key=peaks.__getitem__, reverse=True)[1 : 1 + _MOST_MATERIALS]:
        file = f"{state}-material-{names.index(name) + 1}"
        yield _picture(results, "The other materials", file, f"{name}, on its own scale.", state=state, layer=name)


def _picture(results: Results, section: str, name: str, caption: str, **options: Any) -> Exhibit:
    return Exhibit(section, name, caption, lambda: views.picture(results, **options), rendered=True)


def _chart(results: Results, section: str, kind: str, caption: str, state: str | None = None) -> Exhibit:
    name = f"{state}-{kind}" if state else kind
    return Exhibit(section, name, caption, lambda: views.chart(results, kind, state=state))
