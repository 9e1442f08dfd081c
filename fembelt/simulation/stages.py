"""The order of a job's analyses, with their checkpoints."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from fembelt.analyses.equilibrium import Balance, Equilibrium, Solver, Step
from fembelt.analyses.model import BeltModel, build_model
from fembelt.analyses.modes import given_masses, rotational_modes
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.ring_mounting.pulling import mount
from fembelt.analyses.seating import seat
from fembelt.analyses.settling import free_turns, phases, settle
from fembelt.analyses.spans import shortened
from fembelt.analyses.state import State, slip_speeds, slipping_pulley, turns
from fembelt.analyses.teeth.loading import compliances, lag_curve, with_a_load
from fembelt.analyses.traction import largest_slip, load_factor, overload, to_be_loaded, traction_curve
from fembelt.analyses.transient.by_angle import averaging_angle, turn
from fembelt.analyses.transient.by_time import follow
from fembelt.case import Case, Run
from fembelt.case.drive.drive import Load
from fembelt.errors import NoEquilibrium, SlipError, SolveError
from fembelt.kernels.jit import on_first_compilation
from fembelt.mechanics.spacing import Spacing
from fembelt.mechanics.terms import DRIVER
from fembelt.meshing.belt import belt_mesh
from fembelt.meshing.whole import whole_belt
from fembelt.results.recorder import Recorder
from fembelt.results.store.checkpoint import Checkpoint
from fembelt.simulation.solution import Running, Solution
from fembelt.support.arrays import Floats

log = logging.getLogger(__name__)

Progress = Callable[[str, float], None]

_STEPS_A_CHECKPOINT, _IDLE_STEPS_A_CHECKPOINT = 50, 1000  # a step without an iteration is soon done again
_AT_REST = Run.model_construct(speed=0.0)
_USUAL_POINTS = 12  # of a traction curve, for its progress bar


class Simulation:
    def __init__(
        self,
        case: Case,
        progress: Progress | None = None,
        watch: Callable[[], None] = lambda: None,
        earlier: Solution | None = None,
        resumed: Checkpoint | None = None,
    ) -> None:
        """Meshes the belt. `watch` is called before each iteration and each step, and may raise."""
        self.case, self._progress, self._watch = case, progress or (lambda stage, done: None), watch
        self._solver, self._resumed = Solver(watch), resumed or Checkpoint("")
        known = dict(earlier.steady) if earlier else {}
        if earlier and earlier.mounts_as(case):
            self.solution = Solution(case, earlier.model, earlier.mounted, known)
            self.solution.running = earlier.running if earlier.runs_as(case) else None
        else:
            self.solution = Solution(case, _steady_model(case), None, known)

    def carry_out(self, work: Callable[["Simulation"], None], recorder: Recorder) -> SolveError | None:
        """Do the work, and record how it ended."""
        self._recorder = recorder
        recorder.begin(self.solution.model)
        # The dense blocks are small: BLAS threads would only wait for each other.
        with _blas().limit(limits=1), on_first_compilation(lambda: self._progress("compiling", 0.0)):
            try:
                work(self)
            except SolveError as cause:
                log.info("%s", failure := recorder.finish(cause))
                return failure
        return recorder.finish()

    def simulate(self) -> None:
        mounted = self._mount()
        if self.case.run is None:
            in_mesh = mounted.model.is_toothed and given_masses(mounted, mounted.balance).any() and mounted.seated
            return self._vibrate(mounted, mounted.balance, compliances(mounted, in_mesh) if in_mesh else None)
        in_time = self._follow if self.case.drive.follows_time else self._turn
        (self._settle if mounted.run.method == "steady" else in_time)(mounted)
        if mounted.run.margin:
            self._trace(mounted)
            figures, limit = self._recorder.summary["run"], self._recorder.summary["traction"]
            torque = figures.get("load_torque_nm", figures["driver_torque_nm"])
            if mounted.model.is_toothed:  # it has no slip limit
                limit["load_share"] = torque / most if (most := limit["ride_out_torque_nm"]) else None
                return
            limit["load_share"] = torque / limit["max_torque_nm"]
            figures |= {key: limit[key] for key in ("usable_torque_nm", "max_torque_nm", "slipping_pulley")}
            figures["slip_margin"] = 1 - limit["load_share"]

    def trace_traction(self) -> None:
        self._trace(self._mount())

    def _mount(self) -> Mounted:
        case, solution, is_recorded = self.case, self.solution, self._resumed.mounted is not None
        if solution.mounted is None:
            solution.mounted = self._seat(is_recorded) if case.mount.seated else self._pull_on()
        else:
            self._recorder.record("mount", State(solution.mounted, 1.0, 0, 0))
        if not is_recorded:
            self._recorder.end_mounting()
        if case.run and (not case.mount.seated or case.run.method == "transient"):  # the rest is soon done again
            self._checkpoint(solution.mounted)
        seated = solution.steady["seated"] if case.mount.seated else None
        return Mounted(
            self._solver,
            solution.mounted,
            case.run or _AT_REST,
            case.drive.loads if case.run else (Load(),) * len(case.pulleys),
            case.drive.inertias,
            case.drive.working,
            solution.model,
            seated,
            solution.steady,
        )

    def _seat(self, is_recorded: bool) -> Balance:
        """A resumed run does this again, as it is short."""
        self._progress("seating", 0.0)
        known, newton = self.solution.steady, self._solver.newton
        with failing_in("seating the belt"):
            known["seated"] = seat(self._solver, self.solution.model, self.case.drive, known.get("seated"))
        if not is_recorded:
            self._recorder.record("mount", State(known["seated"].balance, 1.0, newton.iterations, newton.failures))
        self._progress("seating", 1.0)
        return known["seated"].balance

    def _pull_on(self) -> Balance:
        start, model = self._resumed, self.solution.model.spaced(Spacing.whole(self.solution.model.ring.along))
        if start.mounted is not None:
            contact = replace(model.contact, origin=start.mounted_from)
            return Equilibrium(model).evaluate(
                Step(model, model.fixed_at(start.mounted.controls), contact), start.mounted
            )
        with failing_in("mounting"):
            for state in self._recording("mount", mount(self._solver, model, self.case.mount, start.mounting)):
                if state.progress < 1:
                    self._checkpoint(None, mounting=state.restart)
        return state.balance

    def _turn(self, mounted: Mounted) -> None:
        total, start = mounted.run.total_angle, self._resumed.turning
        self._recorder.begin_running(total - averaging_angle(mounted.model, total))
        last = self._step_through(mounted, turn(mounted, start), "turning", start.iterations if start else 0)
        self._vibrate(mounted, last.balance)
        speeds = mounted.model.radii * [one["speed_rad_s"] for one in self._recorder.summary["run"]["pulleys"].values()]
        if 1 - speeds.min() / speeds[DRIVER] > largest_slip(mounted):
            self._require_within_limit(mounted)

    def _follow(self, mounted: Mounted) -> None:
        start = self._resumed.following
        self._recorder.begin_running()
        last = self._step_through(mounted, follow(mounted, start), "following", start.iterations if start else 0)
        if slip_speeds(last).any():
            self._require_within_limit(mounted)
        try:  # the modes are those of steady running at the highest speed, whatever the schedule ends with
            self._vibrate(mounted, settle(mounted).balance)
        except (NoEquilibrium, SlipError) as cause:
            log.info("the modes are not known: %s", cause)

    def _step_through(self, mounted: Mounted, states: Iterator[State], place: str, saved: int) -> State:
        """`place` is the field of a checkpoint that they go on from, and `saved` the iterations at the last."""
        with failing_in("running"):
            try:
                for state in self._recording("run", states):
                    interval = _STEPS_A_CHECKPOINT if state.iterations > saved else _IDLE_STEPS_A_CHECKPOINT
                    if state.restart.steps % interval == 0 and state.progress < 1:
                        self._checkpoint(mounted.balance, **{place: state.restart})
                        saved = state.iterations
            except NoEquilibrium:
                self._recorder.end_schedule()
                self._require_within_limit(mounted)
                raise
        self._solver.forget_tangent()
        self._recorder.end_running(free_turns(mounted))
        return state

    def _require_within_limit(self, mounted: Mounted) -> None:
        """Raises SlipError if the traction curve shows that a transient run's load is beyond the slip limit."""
        if (rows := mounted.run.schedule) and (rows[-1].load < 1 or rows[-1].speed < mounted.run.speed):
            return  # it ends with less than the case's load, at which the limit is found
        self._progress("finding the slip limit", 0.0)
        mounted.require_grip()
        try:
            curve = [point.balance for point in traction_curve(mounted)] if any(mounted.loads) else []
        except NoEquilibrium as cause:
            log.info("the slip limit is not known: %s", cause)
            return
        if curve and all(load_factor(mounted, state) < 1 for state in curve):
            raise overload(mounted, curve)

    def _settle(self, mounted: Mounted) -> None:
        self._progress("settling", 0.0)
        self._solver.newton.restart_count()
        with failing_in("steady running"):
            states = known.phases if (known := self.solution.running) else phases(mounted, settle(mounted))
        self._recorder.begin_running()
        for done, state in enumerate(states, 1):
            steady = self._steady_state(mounted, state.balance, done / len(states))
            self._recorder.record("run", replace(steady, is_averaged=len(states) > 1))
        model, stiffnesses = mounted.model, {}
        _, free, yielding = self.solution.running = known or Running(
            states, free_turns(mounted), compliances(mounted, states[0]) if model.is_toothed else None
        )
        if yielding is not None:
            own = np.diag(yielding)
            toothed = np.flatnonzero(model.steps)[1:].tolist()
            stiffnesses = {
                pulley: model.radii[pulley] ** 2 / own[pulley] if own[pulley] else None for pulley in toothed
            }
        self._recorder.end_running(free, max(state.stage.compliance for state in states), stiffnesses)
        self._vibrate(mounted, states[0].balance, yielding)
        self._progress("settling", 1.0)

    def _vibrate(self, mounted: Mounted, state: Balance, yielding: Floats | None = None) -> None:
        with failing_in("finding the modes"):
            self._recorder.record_modes(state, rotational_modes(mounted, state, yielding), mounted.run.speed)

    def _trace(self, mounted: Mounted) -> None:
        if mounted.model.is_toothed:
            return self._trace_lag(with_a_load(mounted))
        mounted, slipping = to_be_loaded(mounted), ""

        def states() -> Iterator[tuple[State, float]]:
            nonlocal slipping
            for points, (_, balance) in enumerate(traction_curve(mounted)):
                self._progress("tracing the slip", points / (points + _USUAL_POINTS / 2))
                slipping = slipping_pulley(balance, mounted.working)
                yield self._steady_state(mounted, balance, 0.0), load_factor(mounted, balance)

        with failing_in("tracing the slip"):
            limits = self._recorder.record_traction(states())
        self._recorder.summary["traction"] = limits | {"slipping_pulley": slipping}
        self._progress("tracing the slip", 1.0)

    def _trace_lag(self, mounted: Mounted) -> None:
        def states() -> Iterator[tuple[State, float]]:
            for points, (stage, balance) in enumerate(lag_curve(mounted)):
                self._progress("tracing the lag", points / (points + _USUAL_POINTS / 2))
                yield self._steady_state(mounted, balance, 0.0), stage.load

        with failing_in("tracing the lag"):
            self._recorder.summary["traction"] = self._recorder.record_lags(states(), mounted.loaded)
        self._progress("tracing the lag", 1.0)

    def _steady_state(self, mounted: Mounted, balance: Balance, progress: float) -> State:
        newton, step_time = self._solver.newton, turns(balance)[DRIVER] / mounted.run.speed
        return State(balance, progress, newton.iterations, newton.failures, step_time=step_time, travel=1.0)

    def _recording(self, stage: str, states: Iterable[State]) -> Iterator[State]:
        name = {"mount": "mounting", "run": "running"}[stage]
        self._progress(name, 0.0)
        for state in states:
            self._recorder.record(stage, state)
            figures = name, 100 * state.progress, state.iterations, state.balance.error
            log.info("%s: %.1f %% after %d iterations, residual %.1e", *figures)
            self._progress(name, state.progress)
            self._watch()
            yield state

    def _checkpoint(self, mounted: Balance | None, **place: object) -> None:
        if mounted:
            place |= {"mounted": mounted.unknowns, "mounted_from": mounted.step.contact.origin}
        self._recorder.checkpoint(**place)
        # A resumed run has no old tangent. Dropping it here too makes the two agree to the last digit.
        self._solver.forget_tangent()


@contextmanager
def failing_in(stage: str) -> Iterator[None]:
    """A failure of Newton's method is told as that. It shows nothing about the drive."""
    try:
        yield
    except NoEquilibrium as cause:
        raise SolveError(f"The solver found no equilibrium in {stage}: {cause}.") from None


def _steady_model(case: Case) -> BeltModel:
    """A transient run renumbers its sectors as it goes, and so needs them all."""
    ring = belt_mesh(case)
    model = build_model(case, whole_belt(ring) if case.drive.is_solved_whole else ring)
    return model if case.mesh.spans == "full" or (case.run and case.run.method == "transient") else shortened(model)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
