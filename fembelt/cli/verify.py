"""`fembelt verify`."""

from dataclasses import asdict
from enum import StrEnum
from itertools import groupby
from typing import Annotated

import typer

from fembelt.cli.output import JsonFlag, print_json, print_table
from fembelt.cli.progress import showing_progress
from fembelt.studies.checks.check import Check, Evidence


class Suite(StrEnum):
    THESIS = "thesis"
    SKFEM = "skfem"
    CALCULIX = "calculix"
    FLAT = "flat"
    CLOSED_FORMS = "closed-forms"
    LAYOUTS = "layouts"
    HYSTERESIS = "hysteresis"
    ACCESSORY = "accessory"
    RATING = "rating"
    PRINTOUT = "printout"
    PUSH = "push"
    ROUND = "round"
    CHAIN = "chain"
    OPTIBELT = "optibelt"
    TRACKING = "tracking"
    VARIATOR = "variator"
    HEAT = "heat"
    START = "start"
    MODES = "modes"


def verify(
    only: Annotated[
        list[Suite] | None, typer.Option(case_sensitive=False, help="Run these checks alone. May be repeated.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare with outside results, closed forms and our own earlier figures. Exits with 1 if a check fails."""
    suites, checks = list(dict.fromkeys(only or Suite)), []
    for suite in suites:
        checks += _checks(suite)
    failed = [check for check in checks if not check.passed]
    judged = [check for check in checks if check.tolerance is not None]
    kinds = {kind: sum(check.kind is kind for check in judged) for kind in Evidence}
    if as_json:
        # Scripts written for earlier releases may read `remark`.
        rows = [asdict(each) | {"remark": "", "deviation": each.deviation, "passed": each.passed} for each in checks]
        print_json({"passed": not failed, "kinds": kinds, "checks": rows})
    else:
        for group, members in groupby(checks, lambda check: check.group):
            print_table(group, map(_row, members), ["", "kind", "fembelt", "reference", "deviation", "tolerance", ""])
            print()
        counts = ", ".join(f"{count} {kind}" for kind, count in kinds.items())
        print(f"{len(judged) - len(failed)} of {len(judged)} checks pass. By the kind of their reference: {counts}.")
        for check in failed:
            print(f"Failed: {check.group}, {check.name}.")
    if failed:
        raise typer.Exit(1)


def _checks(suite: Suite) -> list[Check]:
    if suite is Suite.RATING:
        from fembelt.studies.checks.rating import rating_checks

        return rating_checks()
    from fembelt.studies.checks import alignment, dynamics, fitting, heat, layouts, teeth
    from fembelt.studies.checks import solver as solver_checks
    from fembelt.studies.checks.accessory_drive import accessory_checks
    from fembelt.studies.checks.printout import printout_checks

    solve = {
        Suite.THESIS: solver_checks.thesis_checks,
        Suite.SKFEM: solver_checks.assembly_checks,
        Suite.CALCULIX: solver_checks.calculix_checks,
        Suite.FLAT: solver_checks.flat_checks,
        Suite.CLOSED_FORMS: solver_checks.closed_form_checks,
        Suite.LAYOUTS: layouts.layout_checks,
        Suite.HYSTERESIS: layouts.loss_checks,
        Suite.PRINTOUT: printout_checks,
        Suite.PUSH: fitting.push_checks,
        Suite.ROUND: fitting.round_belt_checks,
        Suite.CHAIN: teeth.chain_checks,
        Suite.OPTIBELT: teeth.optibelt_checks,
        Suite.TRACKING: alignment.tracking_checks,
        Suite.VARIATOR: alignment.variator_checks,
        Suite.ACCESSORY: accessory_checks,
        Suite.HEAT: heat.heat_checks,
        Suite.START: dynamics.start_checks,
        Suite.MODES: dynamics.mode_checks,
    }[suite]
    with showing_progress() as show:
        return list(solve(lambda stage, done: show(stage if stage == "compiling" else f"{suite}: {stage}", done)))


def _row(check: Check) -> list[str]:
    scale, unit = (100, "%") if check.relative else (1, check.unit)
    return [
        check.name,
        check.kind,
        f"{check.value:.5g} {check.unit}",
        f"{check.reference:.6g} {check.unit}",
        f"{scale * check.deviation:+.3g} {unit}",
        "" if check.tolerance is None else f"{scale * check.tolerance:.3g} {unit}",
        "not judged" if check.tolerance is None else "ok" if check.passed else "FAILED",
    ]
