"""The second process that draws."""

import io

import numpy as np
import psutil
import pytest
from PIL import Image

from fembelt import SetupError
from fembelt.views import painter
from fembelt.views.report.gallery import drawing
from fembelt.views.report.sharing import drawn_together

GREETS_AND_DIES = (
    "import pickle, sys; pickle.dump('window', sys.stdout.buffer); sys.stdout.flush(); sys.stdin.buffer.read(1)"
)


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(painter, "has_second_core", lambda: True)
    before = psutil.Process().children()
    yield
    assert set(psutil.Process().children()) <= set(before)


def test_the_painter_draws_what_this_process_would(opengl, mounted):
    with painter.painting(True) as helper:
        drawn = helper.share(mounted.folder, {"mount": True}, None)
    theirs, ours = (np.asarray(Image.open(io.BytesIO(png)), int) for png in (drawn["mount"], drawing(mounted, "mount")))
    assert np.abs(theirs - ours).mean() < 0.05


def test_a_painter_that_never_starts_leaves_the_work_to_this_process(opengl, mounted, monkeypatch):
    monkeypatch.setattr(painter, "_START", "raise SystemExit(1)")
    monkeypatch.setattr("fembelt.views.report.sharing.drawing", lambda results, name: f"our {name}")
    with painter.painting(True) as helper:
        assert drawn_together(mounted, helper, ["mount"], report=False) == {"mount": "our mount"}


def test_a_picture_that_ends_the_painter_is_not_tried_here(monkeypatch, tmp_path):
    monkeypatch.setattr(painter, "_START", GREETS_AND_DIES)
    monkeypatch.setattr(painter.opengl, "_found", [])
    with painter.painting(True) as helper:
        drawn = helper.share(tmp_path, {"rendered": True, "chart": False}, str.upper)
    assert isinstance(drawn["rendered"], SetupError) and drawn["chart"] == "CHART"


def test_ctrl_c_leaves_no_painter():
    with pytest.raises(KeyboardInterrupt), painter.painting(True) as helper:
        raise KeyboardInterrupt
    assert helper._process.returncode is not None


def test_the_painter_leaves_the_other_cores_to_the_solver(monkeypatch):
    monkeypatch.setattr(painter, "_START", "import os, pickle, sys; pickle.dump(dict(os.environ), sys.stdout.buffer)")
    with painter.painting(True) as helper:
        variables = helper._answer()
    assert [variables[name] for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")] == ["1", "1"]
