"""Draw the pictures of the gallery and the tutorials: `python docs/tools/draw.py [--results DIR] [CASE ...]`."""

import argparse
import io
import tempfile
from pathlib import Path

from PIL import Image

import fembelt
from fembelt import views

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs" / "images"

SMALL, LARGE = 640, 1000  # pixels across
CHARTS = {"layout", "alignment", "lap", "flank", "mounting", "running", "temperature"}
# What the gallery shows of a case, if not the whole drive.
IN_THE_GALLERY = {
    "accessory-drive": ("layout", {}),
    "banded-drive": ("section", {"at": "driver"}),
    "crowned-drive": ("alignment", {}),
    "fan-start": ("running", {}),
    "fatigue-rig": ("temperature", {}),
    "five-pulleys": ("layout", {}),
    "flat-benchmark": ("lap", {}),
    "flat-start": ("running", {}),
    "industrial-drive": ("flank", {}),
    "thesis-case1": ("peak", {"state": "peak"}),
    "variator": ("section", {"at": "driver"}),
}
IN_THE_TUTORIALS = {
    "pump-drive": {"first-drive": ("overview", {}), "first-drive-lap": ("lap", {})},
    "thesis-case0": {"thesis-mounting": ("mounting", {})},
    "thesis-case1": {"thesis-peak": ("overview", {"state": "peak"})},
}


def draw(results: fembelt.Results, view: str, options: dict, path: Path, width: int) -> None:
    drawn = io.BytesIO()
    (views.chart if view in CHARTS else views.picture)(results, view, **options).savefig(drawn, format="png")
    image = Image.open(drawn).convert("RGB")
    image.thumbnail((width, width), Image.Resampling.LANCZOS)
    image.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1000:.0f} kB")


def draw_case(name: str, folder: Path) -> None:
    if (folder / "summary.json").exists():
        results = fembelt.open_results(folder)
    else:
        results = fembelt.simulate(fembelt.load_case(ROOT / "cases" / f"{name}.yaml"), folder)
    draw(results, *IN_THE_GALLERY.get(name, ("drive", {})), IMAGES / "gallery" / f"{name}.png", SMALL)
    for picture, (view, options) in IN_THE_TUTORIALS.get(name, {}).items():
        draw(results, view, options, IMAGES / f"{picture}.png", LARGE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=sorted(path.stem for path in (ROOT / "cases").glob("*.yaml")))
    parser.add_argument("--results", type=Path, help="keep the result folders here, and use those that it has")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for case in arguments.cases:
            draw_case(case, (arguments.results or Path(scratch)) / case)
