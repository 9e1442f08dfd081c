"""What a finer mesh, a longer run, steady running and a traction curve cost: python benchmarks/scaling.py"""

import tempfile
from pathlib import Path

from measure import FEMBELT, Measurement, measure

CASES = Path(__file__).resolve().parents[1] / "cases"
REPEATS = 3


def cost(case: str, *changes: str, command: str = "run", cores: int = 1, repeats: int = REPEATS) -> Measurement:
    """The fastest of a few runs, without pictures."""
    options = [f"--set={change}" for change in changes] + ["--no-report"] + ["--no-pictures"] * (command == "run")
    with tempfile.TemporaryDirectory() as out:
        words = [FEMBELT, command, CASES / f"{case}.yaml", "--out", out, "--force", *options]
        return min((measure(words, cores) for _ in range(repeats)), key=lambda run: run.wall_s)


def row(name: str, run: Measurement, base: Measurement, target: str = "") -> None:
    print(
        f"| {name} | {run.cpu_s:.2f} | {run.wall_s:.2f} | {run.peak_memory_mb:.0f} "
        f"| {run.cpu_s / base.cpu_s:.2f} | {run.peak_memory_mb / base.peak_memory_mb:.2f} | {target} |",
        flush=True,
    )


def main() -> None:
    cost("spa-loaded", repeats=1), cost("industrial-drive", repeats=1)  # compiles every kernel
    print("| run | CPU, s | wall, s | memory, MB | CPU ratio | memory ratio | at most |\n" + "|---" * 7 + "|")
    row("**Case 0**, 240 x 2 x 4", base := cost("thesis-case0"), base)
    row("2400 x 2 x 4", cost("thesis-case0", "mesh.along=2400", repeats=1), base, "12")
    row("steady: spa-loaded", cost("spa-loaded"), base, "3")
    row("steady: the thesis drive", cost("thesis-case1", "run.method=steady"), base, "3")
    row("steady: industrial-drive, 272 x 2 x 5", cost("industrial-drive"), base)
    row("traction curve: spa-loaded", cost("spa-loaded", command="traction"), base, "10")
    row("**Case 1**, 35 rad", base := cost("thesis-case1", "run.angle=35 rad", repeats=1), base)
    row("350 rad", cost("thesis-case1", repeats=1), base)
    row("350 rad on two cores", cost("thesis-case1", cores=2, repeats=1), base)


if __name__ == "__main__":
    main()
