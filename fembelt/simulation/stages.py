"""The order of a job's analyses, with their checkpoints."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from threadpoolctl import threadpool_limits

from fembelt.analyses.conditions import DRIVER
from fembelt.analyses.equilibrium import Balance, Equilibrium, Step
from fembelt.analyses.model import BeltModel, build_model
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.ring_mounting.pulling import mount
from fembelt.analyses.seating import Seated, seat
from fembelt.analyses.settling import free_turns, phases, settle
from fembelt.analyses.state import State, slipping_pulley, turns
from fembelt.analyses.traction import largest_slip, load_factor, overload, to_be_loaded, traction_curve, working_pulleys
from fembelt.analyses.transient import averaging_angle, turn
from fembelt.case import Case
from fembelt.case.advice import creasing, wrinkling
from fembelt.errors import SlipError, SolveError
from fembelt.kernels.jit import on_first_compilation
from fembelt.meshing.belt import belt_mesh
from fembelt.results.recorder import Recorder
from fembelt.results.store.checkpoint import Checkpoint

log = logging.getLogger(__name__)

Progress = Callable[[str, float], None]

_STEPS_A_CHECKPOINT = 50


@dataclass
class Job:
    case: Case
    start: Checkpoint | None
    progress: Progress
    recorder: Recorder = field(init=False)
    equilibrium: Equilibrium = field(init=False)

    @contextmanager
    def announcing_compilation(self) -> Iterator[None]:
        # The dense blocks are small: BLAS threads would only wait for each other.
        with threadpool_limits(1, "blas"), on_first_compilation(lambda: self.progress("compiling", 0.0)):
            yield

    def build(self) -> BeltModel:
        self._ring = belt_mesh(self.case)
        self.equilibrium = Equilibrium(build_model(self.case, self._ring))
        return self.equilibrium.model

    def simulate(self) -> None:
        run = self.case.run
        try:
            if (mounted := self._mount()) is None:
                return
            (self._settle if mounted.run.method == "steady" else self._turn)(mounted)
        except SlipError as error:
            limit = {"max_torque_nm": error.max_torque_nm, "slipping_pulley": error.pulley}
            whose = {"torque_of": "driven" if len(self.case.pulleys) == 2 else "driver"}
            if run:
                self.recorder.summary.update(run={"method": run.method} | limit, traction=whose | limit)
            if run and self.case.mount.tension and error.max_torque_nm:
                advice = "The maker's tension is meant for a design power: raise run.service_factor, as to 1.3."
                raise SlipError(f"{error} {advice}", error.max_torque_nm, error.pulley) from None
            raise
        except SolveError as error:
            if cause := creasing(self.case):
                raise SolveError(f"{error} {cause} `fembelt check` gives the speeds without slip.") from None
            if cause := wrinkling(self.case):
                raise SolveError(f"{error} {cause}") from None
            raise
        if mounted.run.margin:
            self._trace(mounted)
            figures, limit = self.recorder.summary["run"], self.recorder.summary["traction"]
            limit["load_share"] = figures.get("load_torque_nm", figures["driver_torque_nm"]) / limit["max_torque_nm"]
            figures |= {key: limit[key] for key in ("usable_torque_nm", "max_torque_nm", "slipping_pulley")}
            figures["slip_margin"] = 1 - limit["load_share"]

    def trace_traction(self) -> None:
        mounted = self._mount()
        assert mounted is not None
        self._trace(mounted)

    def _mount(self) -> Mounted | None:
        """The mounted drive, if it is to run."""
        is_recorded, run = bool(self.start and self.start.mounted), self.case.run
        seated, balance = self._seat(is_recorded) if self.case.mount.seated else (None, self._pull_on())
        if not is_recorded:
            self.recorder.end_mounting()
        if run is None:
            return None
        if not seated or run.method == "transient":  # seating and settling are done again sooner than read
            self._checkpoint(mounted=balance.unknowns, mounted_from=balance.step.origin)
        return Mounted(self.equilibrium, balance, run, self.case.drive.loads, seated)

    def _seat(self, is_recorded: bool) -> Seated:
        """A resumed run does this again: it is short, and it finds the belt's length."""
        self.progress("seating", 0.0)
        seated = seat(self.equilibrium, self.case.drive, partial(build_model, self.case, self._ring))
        self.equilibrium = seated.drive.equilibrium
        self.recorder.adopt(self.equilibrium.model)
        if not is_recorded:
            newton = self.equilibrium.newton
            self.recorder.record("mount", State(seated.balance, 1.0, newton.iterations, newton.failures))
        self.progress("seating", 1.0)
        return seated

    def _pull_on(self) -> Balance:
        start, model = self.start or Checkpoint(""), self.equilibrium.model
        if start.mounted is not None:
            at_rest = model.fixed_at(start.mounted.poses[:, :2]).holding_belt()
            return self.equilibrium.evaluate(Step(model.contact, at_rest, start.mounted_from), start.mounted)
        for state in self._recording("mount", mount(self.equilibrium, self.case.mount, start.mounting)):
            if state.progress < 1:
                self._checkpoint(mounting=state.restart)
        return state.balance

    def _turn(self, mounted: Mounted) -> None:
        total, began = mounted.run.total_angle, mounted.balance
        try:
            for state in self._recording("run", turn(mounted, self.start.turning if self.start else None)):
                if self.recorder.notes.steps % _STEPS_A_CHECKPOINT == 0 and state.progress < 1:
                    self._checkpoint(mounted=began.unknowns, mounted_from=began.step.origin, turning=state.restart)
        except SolveError as failure:
            raise self._overload(mounted) or failure from None
        self.equilibrium.forget_tangent()
        self.recorder.end_running(total - averaging_angle(mounted.model, total), free_turns(mounted))
        speeds = mounted.model.radii * [one["speed_rad_s"] for one in self.recorder.summary["run"]["pulleys"].values()]
        if 1 - speeds.min() / speeds[DRIVER] > largest_slip(mounted) and (error := self._overload(mounted)):
            raise error

    def _overload(self, mounted: Mounted) -> SlipError | None:
        """The cause, if a transient run's load is beyond the slip limit."""
        self.progress("finding the slip limit", 0.0)
        try:
            return overload(mounted, list(traction_curve(mounted))) if any(mounted.loads) else None
        except SolveError as error:
            return error if isinstance(error, SlipError) else None

    def _settle(self, mounted: Mounted) -> None:
        self.progress("settling", 0.0)
        self.equilibrium.newton.restart_count()
        settled = settle(mounted)
        states = phases(mounted.steady, settled)
        for done, balance in enumerate(states, 1):
            self.recorder.record("run", self._steady_state(mounted, balance, done / len(states)))
        self.recorder.end_running(0.0, free_turns(mounted))
        self.progress("settling", 1.0)

    def _trace(self, mounted: Mounted) -> None:
        mounted, slipping = to_be_loaded(mounted), ""

        def states() -> Iterator[tuple[State, float]]:
            nonlocal slipping
            for points, balance in enumerate(traction_curve(mounted)):
                self.progress("tracing the slip", points / (points + 6))
                slipping = slipping_pulley(mounted.model, balance, working_pulleys(mounted.steady))
                yield self._steady_state(mounted, balance, 0.0), load_factor(mounted.steady, balance)

        self.recorder.summary["traction"] = self.recorder.write_traction(states()) | {"slipping_pulley": slipping}
        self.progress("tracing the slip", 1.0)

    def _steady_state(self, mounted: Mounted, balance: Balance, progress: float) -> State:
        newton, step_time = self.equilibrium.newton, turns(mounted.model, balance)[DRIVER] / mounted.run.speed
        return State(balance, progress, newton.iterations, newton.failures, step_time=step_time, travel=1.0)

    def _recording(self, stage: str, states: Iterable[State]) -> Iterator[State]:
        name = {"mount": "mounting", "run": "running"}[stage]
        self.progress(name, 0.0)
        for state in states:
            self.recorder.record(stage, state)
            log.info(
                "%s: %.1f %% after %d iterations, residual %.1e",
                name,
                100 * state.progress,
                state.iterations,
                state.balance.error,
            )
            self.progress(name, state.progress)
            yield state

    def _checkpoint(self, **place: object) -> None:
        self.recorder.checkpoint(**place)
        # A resumed run has no old tangent. Dropping it here too makes the two agree to the last digit.
        self.equilibrium.forget_tangent()
