"""A second process that draws. It loads VTK and starts OpenGL while the solver works, and then shares the pictures.

It is started afresh, never forked, and is given one name at a time through a pipe. It ends when that pipe closes, so it
cannot outlive its parent by more than a picture. If it never gets ready, the parent draws alone.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fembelt.display import shown_in, system_in_force
from fembelt.errors import SetupError
from fembelt.support.processes import ONE_THREAD, has_second_core
from fembelt.views.scenes import opengl

_START = "import sys; sys.path[:] = sys.argv[1:]; from fembelt.views.painter import serve; serve()"
_PATIENCE = 120.0  # s, for one answer


class Painter:
    def __init__(self, process: "subprocess.Popen[bytes] | None") -> None:
        self._process = process

    def share(
        self, folder: Path, names: Mapping[str, bool], draw: Callable[[str], Any], then: Callable[[], Any] = tuple
    ) -> dict[str, Any]:
        """Drawings by name. The painter starts from the first, and `draw` from the last.

        Names marked True are the painter's alone. What is missing from the answer is left to the caller.
        `then` is other work, for while the painter finishes.
        """
        waiting, drawn, turn = deque(names), dict[str, Any](), threading.Lock()
        system = system_in_force()  # neither the feeder nor the painter inherits it

        def own() -> str | None:
            with turn:
                return waiting.pop() if waiting and not names[waiting[-1]] else None

        def painters() -> str | None:
            with turn:
                return waiting.popleft() if waiting else None

        def keep_busy() -> None:
            if not (window := self._answer()):
                return
            opengl.remember(window)
            for name in iter(painters, None):
                if (answer := self._answer((str(folder.absolute()), name, system))) is not None:
                    drawn[name] = answer
                elif names[name]:  # it may end this process too
                    drawn[name] = SetupError("The process that draws it has stopped.")

        feeder = threading.Thread(target=keep_busy, daemon=True)
        feeder.start()
        for name in iter(own, None):
            drawn[name] = draw(name)
        then()
        while feeder.is_alive():
            feeder.join(0.1)  # on Windows, Ctrl-C does not end an endless wait
        self.dismiss()
        return drawn

    def dismiss(self) -> None:
        if process := self._process:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _answer(self, question: object = None) -> Any:
        """None if the painter has ended."""
        if not ((process := self._process) and process.stdin and process.stdout):
            return None
        alarm = threading.Timer(_PATIENCE, process.kill)
        alarm.daemon = True
        alarm.start()
        try:
            if question:
                pickle.dump(question, process.stdin)
                process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        finally:
            alarm.cancel()


@contextmanager
def painting(wanted: bool) -> Iterator[Painter]:
    process = None
    if wanted and has_second_core():
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | ONE_THREAD,
            )
    painter = Painter(process)
    try:
        yield painter
    finally:
        painter.dismiss()


def serve() -> None:
    """The painter's side. Where there is no OpenGL, VTK ends it before it answers."""
    import gc

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    opengl.forgo_core_dumps()
    gc.disable()
    from fembelt.results.folder import open_results
    from fembelt.results.store.migration import upgraded
    from fembelt.views.report.gallery import drawing
    from fembelt.views.scenes.rehearsal import rehearse
    from fembelt.views.scenes.rendering import studio

    with studio():
        answer, results = rehearse(), None
        gc.freeze()
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            try:
                folder, name, system = pickle.load(sys.stdin.buffer)
            except EOFError:
                return
            results = results or upgraded(open_results(folder))
            with shown_in(system):
                answer = drawing(results, name)
