import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from fembelt import views
from fembelt.views.style import quiet_about_glyphs

pytestmark = pytest.mark.usefixtures("opengl")


def drawn(figure):
    canvas = FigureCanvasAgg(figure)
    with quiet_about_glyphs():
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255


def test_a_colour_read_off_the_picture_gives_the_stress(mounted):
    figure = views.picture(mounted, "section", at="upper-span", limits=(85, 95))
    pixels, (section, bar) = drawn(figure), figure.axes
    x, y = np.rint(section.transData.transform((-3.0, 4.3))).astype(int)
    shades = np.linspace(0, 1, 256)
    share = shades[np.linalg.norm(colormaps["viridis"](shades)[:, :3] - pixels[y, x], axis=1).argmin()]

    grid, middle = mounted.field(), mounted.lap()
    place = middle["x_mm"][0], middle["y_mm"][0] + 4.3, -3.0
    assert bar.get_ylim() == (85, 95) and bar.get_ylabel() == "von Mises stress, MPa"
    assert 85 + 10 * share == pytest.approx(grid.sample_over_line(place, place, resolution=1)["von_mises"][0], abs=0.15)


@pytest.mark.parametrize(("drive", "view"), [("steady", "overview"), ("flat", "overview"), ("flat", "contact")])
def test_nothing_is_clipped_or_blank(drive, view, request):
    figure = views.picture(request.getfixturevalue(drive), view)
    pixels = drawn(figure)
    assert (pixels[[0, -1]] == 1).all() and (pixels[:, [0, -1]] == 1).all()
    for axes in figure.axes:
        for image in axes.images:
            colourful = np.ptp(image.get_array(), axis=-1) > 40
            assert colourful.mean() > 0.015


def test_a_plotter_holds_the_field_and_its_scale(mounted):
    plotter = views.plotter(mounted, "peak", layer="rubber")
    (bar,) = plotter.scalar_bars.values()
    assert bar.GetLookupTable().GetRange()[1] == pytest.approx(mounted.summary["mount"]["peak_von_mises_mpa"]["rubber"])
    plotter.close()


@pytest.mark.slow
def test_a_gif_has_every_frame(mounted, tmp_path):
    with Image.open(views.write_gif(mounted, tmp_path / "film.gif")) as film:
        assert film.n_frames == len(mounted.frames) > 1
