"""The charts of a result folder, by name."""

from matplotlib.figure import Figure

from fembelt.errors import InputError
from fembelt.views.charts.alignment import alignment_chart
from fembelt.views.charts.campbell import campbell_chart
from fembelt.views.charts.flank import flank_chart
from fembelt.views.charts.history import convergence_chart, mounting_chart
from fembelt.views.charts.lap import lap_chart
from fembelt.views.charts.layout import layout_chart
from fembelt.views.charts.losses import losses_chart
from fembelt.views.charts.running import running_chart
from fembelt.views.charts.teeth import tooth_forces_chart, transmission_error_chart
from fembelt.views.charts.temperature import temperature_chart
from fembelt.views.charts.tornado import tornado_chart
from fembelt.views.charts.traction import traction_chart
from fembelt.views.source import Source, StateName, chosen, reading, saved_state

OF_A_STAGE = {"layout": layout_chart, "alignment": alignment_chart}
OF_A_STATE = {"lap": lap_chart, "flank": flank_chart}
OF_A_JOB = {
    "mounting": mounting_chart,
    "running": running_chart,
    "traction": traction_chart,
    "tooth-forces": tooth_forces_chart,
    "transmission-error": transmission_error_chart,
    "losses": losses_chart,
    "temperature": temperature_chart,
    "campbell": campbell_chart,
    "convergence": convergence_chart,
    "tornado": tornado_chart,
}
CHARTS = (*OF_A_STAGE, *OF_A_STATE, *OF_A_JOB)


def chart(results: Source, kind: str, *, state: StateName = None) -> Figure:
    """A chart, as a matplotlib figure. It needs no OpenGL.

    kind: layout, alignment, lap or flank, of a `state` (by default the last stage); or mounting, running, traction,
    losses, temperature, campbell or convergence. A toothed belt has tooth-forces and transmission-error in place of
    flank. A folder with a study from `sensitivity` has tornado.
    """
    kind = chosen("chart", kind, CHARTS)
    if state is not None and kind in OF_A_JOB:
        raise InputError(f"The chart {kind} is not of one state: leave the state out.")
    with reading(results) as opened:
        if kind in OF_A_STAGE:
            return OF_A_STAGE[kind](opened, state)
        return OF_A_JOB[kind](opened) if kind in OF_A_JOB else OF_A_STATE[kind](saved_state(opened, state))
