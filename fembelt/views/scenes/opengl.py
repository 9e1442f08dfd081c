"""Whether this machine can render. Where it cannot, VTK ends the process, so another process finds out."""

import subprocess
import sys

from fembelt.errors import SetupError

NO_OPENGL = (
    "3D pictures need OpenGL, and none works here. On Debian or Ubuntu: apt install libosmesa6. "
    "On Fedora: dnf install mesa-libOSMesa. Elsewhere, install the graphics driver or Mesa."
)

_PROBE = """
import sys
sys.path[:] = sys.argv[1:]
from fembelt.views.scenes.opengl import forgo_core_dumps
forgo_core_dumps()
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.SetSize(8, 8)
window.AddRenderer(vtkRenderer())
window.Render()
print(window.GetClassName())
"""
_WITHOUT_SCREEN = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")

_found: list[str] = []
_PATIENCE = 120  # s: a broken driver may hang


def can_render() -> bool:
    return bool(_window_class())


def require_opengl() -> None:
    if not can_render():
        raise SetupError(NO_OPENGL)


def require_display() -> None:
    require_opengl()
    if _window_class() in _WITHOUT_SCREEN:
        raise SetupError("There is no display to open a window on. The report has a 3D view that needs none.")


def remember(window_class: str) -> None:
    """Spare the probe, since a window of this class has been seen to render."""
    _found[:] = [window_class]


def forgo_core_dumps() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _window_class() -> str:
    if not _found:
        remember(_probe())
    return _found[0]


def _probe() -> str:
    try:
        command = [sys.executable, "-P", "-c", _PROBE, *map(str, sys.path)]
        probe = subprocess.run(command, capture_output=True, text=True, timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return probe.stdout.strip() if probe.returncode == 0 else ""
