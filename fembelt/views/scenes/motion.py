"""The time series as a GIF."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from PIL import Image

from fembelt.errors import InputError
from fembelt.support.files import refuse_existing, replacing
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes import staging
from fembelt.views.scenes.fields import Colouring, Layer, TypedLimits, colouring
from fembelt.views.scenes.opengl import require_opengl
from fembelt.views.scenes.rendering import studio
from fembelt.views.scenes.sheet import sheet
from fembelt.views.source import Source, reading, saved_state
from fembelt.views.style import pixels

_DPI = 90  # less than a picture's, as a GIF holds every frame
_FRAME_MS, _PAUSE_MS = 160, 1200  # the film rests at the end of each stage


def write_gif(
    results: Source,
    path: str | PathLike[str],
    *,
    field: str = "von_mises",
    layer: Layer = None,
    limits: TypedLimits | None = None,
    overwrite: bool = False,
) -> Path:
    """Film the whole drive through every saved frame, with one camera and one colour scale."""
    path = Path(path)
    if path.suffix.lower() != ".gif":
        raise InputError(f"Cannot write a film as {path.name}: its name must end in .gif.")
    refuse_existing(path, overwrite)
    with reading(results) as opened:
        if not opened.frames:
            raise InputError(f"{opened.folder} has no time series to film.")
        frames = [colouring(SavedBelt(saved_state(opened, n)), field, layer, limits) for n in range(len(opened.frames))]
        require_opengl()
        with studio():
            images = [_image(frame, scene) for frame, scene in zip(frames, film_scenes(frames), strict=True)]
        stages = [frame.belt.state.is_running for frame in frames]
    durations = [_FRAME_MS if now == then else _PAUSE_MS for now, then in zip(stages, [*stages[1:], None], strict=True)]
    with replacing(path) as scratch:
        images[0].save(scratch, save_all=True, append_images=images[1:], duration=durations, loop=0)
    return path


def film_scenes(frames: list[Colouring]) -> list[staging.Scene]:
    extremes = np.array([frame.extremes for frame in frames])
    limits = frames[0].limits or frames[0].field.natural_limits(extremes.min(), extremes.max())
    last = staging.uncovered(frames[-1])
    size = staging.drive_size(last.belt)
    shots = [staging.drive(replace(frame, kept=last.kept, part=last.part, limits=limits), size) for frame in frames]
    everything = np.concatenate([shot.framed for shot in shots])
    outermost = [pick(everything @ shots[0].axes.T, axis=0) for pick in (np.argmin, np.argmax)]
    return [replace(shot, framed=everything[np.concatenate(outermost)]) for shot in shots]


def _image(frame: Colouring, scene: staging.Scene) -> Image.Image:
    state = frame.belt.state
    figure = sheet(state.results.summary["name"], f"{frame.title}; {state.caption}", [[scene]], _DPI)
    return pixels(figure).quantize(method=Image.Quantize.MAXCOVERAGE)
