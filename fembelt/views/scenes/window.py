"""A view as a pyvista plotter, to turn by hand or to build on."""

from typing import Any

import pyvista

from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes.fields import Layer, TypedLimits, colouring
from fembelt.views.scenes.opengl import require_opengl
from fembelt.views.scenes.rendering import add_belt, add_pulleys, aim, new_plotter
from fembelt.views.scenes.staging import SCENES, Place, staged, view_named
from fembelt.views.source import Source, StateName, reading, saved_state

_SIZE = 1280, 720  # pixels


def plotter(
    results: Source,
    view: str = "drive",
    *,
    field: str = "von_mises",
    state: StateName = None,
    layer: Layer = None,
    at: Place = None,
    limits: TypedLimits | None = None,
) -> pyvista.Plotter:
    """The view drive, peak or section, or a pulley by its name, with the options of `picture`. Call `.show()` on it."""
    with reading(results) as opened:
        view, at = view_named(opened.case, view, SCENES, at)
        shown = colouring(SavedBelt(saved_state(opened, state)), field, layer, limits)
        scene = staged(shown, view, at)
        heading = f"{opened.summary['name']}: {shown.title}; {shown.belt.state.caption}\n{scene.title}"
    require_opengl()
    window = new_plotter(window_size=list(_SIZE), title="fembelt")
    add_pulleys(window, scene)
    add_belt(window, scene)
    aim(window, scene, _SIZE[0] / _SIZE[1], margin=0.2)
    window.add_text(heading.replace("$", r"\$").replace("|", "/"), font_size=10)  # VTK would read these two as TeX
    if scale := scene.scale.classes:
        keys = [[name, scene.scale.colours(index)] for index, name in enumerate(scale)]
        window.add_legend(keys, loc="lower right", face="rectangle", size=(0.15, 0.04 * len(keys)), bcolor=None)
    else:
        plate: dict[str, Any] = {"fill": True, "background_color": "white", "position_x": 0.25, "width": 0.5}
        digits = "%.0f" if max(map(abs, scene.scale.limits)) >= 1000 else "%.4g"  # no exponent on thousands of psi
        window.add_scalar_bar(
            scene.scale.label + "\n", fmt=digits, height=0.11, title_font_size=15, label_font_size=14, **plate
        )
    if scene.peak:
        look: dict[str, Any] = {
            "shape_color": "white",
            "point_color": "red",
            "point_size": 10,
            "render_points_as_spheres": True,
        }
        window.add_point_labels([scene.peak.point], [scene.peak.text], always_visible=True, **look)
    return window
