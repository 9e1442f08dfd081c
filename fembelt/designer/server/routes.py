"""The routes. `/api/estimate` and `/api/solve` are public; those under `/api/page/` are the page's own.

Each is a function of the case that is sent with it, so the server holds nothing that a restart would lose.
"""

import asyncio
import json
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fastapi import APIRouter, FastAPI, Request, Response
from pydantic import BaseModel, ValidationError

from fembelt.case.shipped import example_names, example_path, example_summary
from fembelt.designer import afterwards
from fembelt.designer.editing.actions import Action, edited
from fembelt.designer.server.case_file import CaseFile, ChangedOnDisk
from fembelt.designer.server.worker import Worker
from fembelt.designer.showing.belts import offers
from fembelt.designer.showing.solved_belt import section
from fembelt.designer.showing.view import estimated_view, solved_view
from fembelt.designer.sketch import NEW_DRIVE, Sketch, sketch_of
from fembelt.display import shown_in
from fembelt.errors import Cancelled, FembeltError, InputError, InputProblem
from fembelt.reading.text import decoded
from fembelt.reading.yaml import MAX_BYTES
from fembelt.results.estimate import estimate
from fembelt.results.folder import Results

PAGE = Path(__file__).parents[1] / "page"

_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Sent(BaseModel):
    case: str


class Edit(Sent):
    action: Action | None = None
    remedies: bool = True


class Typed(Sent):
    typed: str


class Cut(Sent):
    sector: int


class Report(Sent):
    with_study: bool = False


class Save(Sent):
    version: str | None


Body = TypeVar("Body", bound=Sent)


def application(worker: Worker, file: CaseFile | None) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.add_exception_handler(FembeltError, _refusal)
    app.add_exception_handler(OSError, _refusal)
    for router in _estimating(), _solving(worker), _keeping(file), _page():
        app.include_router(router)
    return app


def _estimating() -> APIRouter:
    """These take milliseconds, which is less than handing them to a thread would cost beside a solve."""
    router = APIRouter(prefix="/api")

    @router.post("/estimate")
    async def as_a_string(request: Request) -> Response:
        return _json(estimate(sketch_of((await _body(request, Sent)).case).valid_case()))

    @router.post("/page/edit")
    async def edit(request: Request) -> Response:
        sent = await _body(request, Edit)
        if sent.action is None:
            return _json(estimated_view(sketch_of(sent.case), sent.remedies))
        draft = edited(sketch_of(sent.case), sent.action)
        view = estimated_view(sketch_of(draft.text()), sent.remedies)
        return _json(view | {"notes": draft.notes, "selected": draft.selected})

    @router.post("/page/complete")
    async def complete(request: Request) -> Response:
        sent = await _body(request, Typed)
        with shown_in((sketch := sketch_of(sent.case)).units):
            return _json(offers(sketch, sent.typed))

    return router


def _solving(worker: Worker) -> APIRouter:
    router, studied = APIRouter(prefix="/api"), {"done": 0.0}  # one study runs at a time

    async def once_solved(
        request: Request, kind: str, sketch: Sketch, then: Callable[[Results, threading.Event], Any]
    ) -> Any:
        """A client that hangs up cancels its job."""
        sketch.case_to_solve()  # refused at once, and without cancelling anything

        def work(cancel: threading.Event) -> Any:
            results = worker.solved(sketch, cancel)
            with shown_in(sketch.units):
                return then(results, cancel)

        job = worker.submit(kind, work)
        hanging_up = asyncio.ensure_future(request.receive())
        hanging_up.add_done_callback(lambda _: job.cancel.set())
        try:
            return await asyncio.wrap_future(job.outcome)
        finally:
            hanging_up.cancel()

    @router.post("/solve")
    async def solve(request: Request) -> Response:
        sketch = sketch_of((await _body(request, Sent)).case)
        return _json(await once_solved(request, "solve", sketch, lambda results, _: results.summary))

    @router.post("/page/solve")
    async def solve_for_the_page(request: Request) -> Response:
        sketch = sketch_of((await _body(request, Sent)).case)
        return _json(
            await once_solved(request, "solve", sketch.as_shown, lambda results, _: solved_view(sketch, results))
        )

    @router.post("/page/section")
    async def cut(request: Request) -> Response:
        sent = await _body(request, Cut)
        shown = sketch_of(sent.case).as_shown
        return _json(await once_solved(request, "section", shown, lambda results, _: section(results, sent.sector)))

    @router.post("/page/life")
    async def life(request: Request) -> Response:
        shown = sketch_of((await _body(request, Sent)).case).as_shown
        return _json(await once_solved(request, "life", shown, afterwards.life))

    @router.post("/page/study")
    async def study(request: Request) -> Response:
        shown = sketch_of((await _body(request, Sent)).case).as_shown
        shown.require_room_to_study()
        studied.update(done=0.0)
        work = partial(afterwards.sureness, progress=lambda stage, done: studied.update(done=done))
        return _json(await once_solved(request, "study", shown, work))

    @router.get("/page/study")
    async def progress_of_the_study() -> Response:
        return _json(studied)

    @router.post("/page/report")
    async def report(request: Request) -> Response:
        sent = await _body(request, Report)
        shown = sketch_of(sent.case).as_shown
        if sent.with_study:
            shown.require_room_to_study()
        page = await once_solved(request, "report", shown, partial(afterwards.report, with_study=sent.with_study))
        return Response(page, media_type="text/html", headers={"content-disposition": "attachment"})

    return router


def _keeping(file: CaseFile | None) -> APIRouter:
    router = APIRouter(prefix="/api/page")

    @router.get("/start")
    async def start() -> Response:
        examples = [
            {"name": name, "summary": example_summary(name), "text": example_path(name).read_text(encoding="utf-8")}
            for name in example_names()
        ]
        own = file and {"name": file.path.name, "path": str(file.path), "version": file.version(), "text": file.read()}
        return _json({"file": own, "new_drive": NEW_DRIVE, "examples": examples})

    @router.post("/open")
    async def opened(request: Request) -> Response:
        """The bytes of a file that the user chose, however it was saved."""
        return _json({"text": decoded(await request.body(), "This file", MAX_BYTES)[0]})

    @router.post("/save")
    async def save(request: Request) -> Response:
        sent = await _body(request, Save)
        if file is None:
            raise InputError("This server was started without a case file, so it writes none.")
        return _json({"version": file.save(sent.case, sent.version)})

    return router


def _page() -> APIRouter:
    """With media types of our own, since Windows may know scripts as plain text."""
    router, files = APIRouter(), {path.name: path for path in PAGE.iterdir() if path.suffix in _MEDIA}

    @router.get("/")
    @router.get("/{name}")
    async def page_file(request: Request) -> Response:
        if (path := files.get(request.path_params.get("name", "index.html"))) is None:
            return _json({"problems": InputError("There is no such page.").problems}, 404)
        return Response(path.read_bytes(), media_type=_MEDIA[path.suffix])

    return router


async def _body(request: Request, model: type[Body]) -> Body:
    """JSON, whatever type it is sent as."""
    try:
        return model.model_validate_json(await request.body())
    except ValidationError as error:
        expected = 'expected a JSON object such as {"case": "<the YAML text>"}'
        problems = [
            InputProblem(key=".".join(map(str, wrong["loc"])) or None, line=None, message=f"{wrong['msg']}: {expected}")
            for wrong in error.errors()
        ]
        raise InputError(expected, problems) from None


async def _refusal(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return _json({"problems": error.problems}, 422)
    message = "A newer request has taken this one's place." if isinstance(error, Cancelled) else str(error)
    return _json(
        {"problems": InputError(message).problems}, 409 if isinstance(error, Cancelled | ChangedOnDisk) else 500
    )


def _json(content: Any, status: int = 200) -> Response:
    """In ASCII, which can hold any user's text."""
    return Response(json.dumps(content, allow_nan=False), status, media_type="application/json")
