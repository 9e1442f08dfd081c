"""pygmsh as a well-behaved guest: silent, usable from any thread, and leaving Ctrl-C alone."""

import ctypes
import locale
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from fembelt.errors import SetupError
from fembelt.support.arrays import Floats, Ints

NO_GROUP = 2**31 - 1  # the largest tag, for the volumes that a file has in no physical group

_ONE_AT_A_TIME = threading.Lock()  # Gmsh's state is global to the process
# Gmsh's defaults, for the options by which a caller's open session would change a regular mesh.
_OPTIONS = {
    "General.Terminal": 0,
    "Geometry.AutoCoherence": 1,
    "Geometry.ExtrudeReturnLateralEntities": 1,
    "Geometry.ScalingFactor": 1,
    "Geometry.Tolerance": 1e-8,
    "Mesh.ElementOrder": 1,
    "Mesh.FirstNodeTag": 1,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.Renumber": 1,
    "Mesh.SecondOrderIncomplete": 0,
    "Mesh.SecondOrderLinear": 0,
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}
_ROUND_OFF = 1e-9  # of the radius
_REINSTALL = "Install it again: pip install --force-reinstall gmsh."
_SYSTEM_LIBRARIES = (
    "Install the libraries that it needs. "
    "Debian, Ubuntu: apt install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1. "
    "Fedora: dnf install mesa-libGLU libXcursor libXft libXinerama libgomp."
)


@contextmanager
def geometry() -> Iterator[Any]:
    """Yield an empty `pygmsh.geo.Geometry`. A Gmsh session that the caller has open is left as it was."""
    with _ONE_AT_A_TIME, ExitStack() as undo:
        gmsh, pygmsh = _libraries()
        if gmsh.isInitialized():
            undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
        else:
            # Not pygmsh's own context: that takes over SIGINT, which also fails off the main thread.
            undo.enter_context(_process_kept())
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            undo.callback(gmsh.finalize)
        for name, value in _OPTIONS.items():
            undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
            gmsh.option.setNumber(name, value)
        gmsh.model.add("fembelt")
        undo.callback(gmsh.model.remove)
        yield pygmsh.geo.Geometry()


def cells_as_asked(mesh: Any, kind: str, count: int, radii: Floats) -> Ints:
    """The cells of a generated meshio.Mesh: so many of that kind, between the least and the greatest of `radii`.

    Gmsh has hundreds of options and gains more, so `geometry` cannot promise to have reset all that matter.
    """
    cells, asked = mesh.get_cells_type(kind), np.array([np.min(radii), np.max(radii)])
    if len(cells) != count:
        fault = f"{len(cells)} {kind} cells where {count} were asked for"
    else:
        corners = cells[:, :8]  # Gmsh puts the nodes between them on the arc only at the surface
        found = np.hypot(*mesh.points[corners.ravel(), :2].T)
        if np.allclose([found.min(), found.max()], asked, rtol=_ROUND_OFF, atol=0):
            return np.asarray(cells)
        fault = f"a mesh at radii of {found.min():g} to {found.max():g} mm, not {asked[0]:g} to {asked[1]:g} mm"
    raise SetupError(
        f"Gmsh made {fault}. If this program has a Gmsh session of its own, one of that session's options is the "
        "cause: call gmsh.finalize() first."
    )


def save_plainly(source: Path, target: Path) -> None:
    """Write any mesh that Gmsh reads as 4.1: in one piece, numbered without gaps, and with x, y and z alone.

    `source` must begin as a mesh does, or Gmsh would run it as a script. This changes Gmsh's options.
    """
    with geometry():
        import gmsh

        gmsh.merge(str(source))
        gmsh.model.mesh.unpartition()
        gmsh.model.mesh.renumberNodes()
        # meshio needs every cell of a file to be in a group. Gmsh leaves out the others, which must not be solids.
        groups_of = gmsh.model.getPhysicalGroupsForEntity
        if loose := [tag for _, tag in gmsh.model.getEntities(3) if not len(groups_of(3, tag))]:
            gmsh.model.addPhysicalGroup(3, loose, NO_GROUP)
        for name, value in {"MshFileVersion": 4.1, "Binary": 1, "SaveAll": 0, "SaveParametric": 0}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.write(str(target))


@contextmanager
def _process_kept() -> Iterator[None]:
    """Undo what Gmsh does to the whole process as it starts: to the locale, the search paths and signals."""
    conventions = locale.setlocale(locale.LC_ALL)
    # Gmsh resets them, so that a closed socket would kill the process. signal.signal works only on the main thread.
    get_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    handled = (number for number in signal.valid_signals() if signal.getsignal(number) not in (signal.SIG_DFL, None))
    handlers = {number: get_handler(number) for number in handled}
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, conventions)
        for name in ("PATH", "PYTHONPATH"):
            if name in os.environ:
                os.putenv(name, os.environ[name])
            else:
                os.unsetenv(name)
        for number, handler in handlers.items():
            if get_handler(number) != handler:
                ctypes.pythonapi.PyOS_setsig(number, ctypes.c_void_p(handler))


def _libraries() -> tuple[Any, Any]:
    try:
        with redirect_stdout(sys.stderr):  # gmsh prints when it cannot find its library
            import gmsh
            import pygmsh
        gmsh.isInitialized()
    except OSError as error:  # its library is there, but not those that it needs
        raise _cannot_start(error, _SYSTEM_LIBRARIES if sys.platform == "linux" else _REINSTALL) from error
    except (ImportError, AttributeError, TypeError) as error:  # gmsh loads the library None, and fails on first use
        raise _cannot_start(f"its library is missing ({error})", _REINSTALL) from error
    return gmsh, pygmsh


def _cannot_start(cause: object, advice: str) -> SetupError:
    return SetupError(
        f"Gmsh, which meshes the belt, cannot start: {cause}. {advice} "
        "A case that names a mesh file (mesh: {file: ...}) runs without Gmsh."
    )
