"""This tree against the last release, as whole processes run in turn: python benchmarks/release.py [ROW...] [--help]

The release is taken from git and installed in a folder of its own, with the library versions of this environment.
"""

import argparse
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from measure import Measurement, measure

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "49e54db"
FIGURES_ONLY = "--no-pictures", "--no-report"
SWEEP_POINTS = 2, 12
DRIVES = 8  # of each kind, for the rows in a warm process

# Seeded drives that neither tree ships. Each is written so that the release reads it too.
WRITE_DRIVES = """
import pathlib, re, sys
sys.path.insert(0, sys.argv[1])
from plausible_drives import random_drive
from plausible_layouts import random_layout
from fembelt.case import case_to_yaml
for seed in range(500, 500 + int(sys.argv[2])):
    case, share = random_drive(seed)
    torque = share * case.mount.span_tension * case.drive.radii[1] / 1e3
    pair = case.with_changes({"mount.seated": True, "run.load_torque": f"{torque:.4g} N*m"})
    for kind, case in ("pair", pair), ("layout", random_layout(seed)):
        text = re.sub(r"(?m)^ *(spans|checks|references): .*\\n", "", case_to_yaml(case))
        pathlib.Path(f"{kind}-{seed}.yaml").write_text(text, encoding="utf-8")
"""
ONE_SOLVE = """
import sys, fembelt
for _ in range(2):
    (getattr(fembelt, "solve", None) or fembelt.simulate)(sys.argv[1])
"""


@dataclass(frozen=True)
class Tree:
    root: Path
    python: Path

    def case(self, name: str) -> Path:
        return self.root / "cases" / f"{name}.yaml"

    def script(self, source: str, *arguments: str | Path, cores: int = 1, cwd: Path | None = None) -> Measurement:
        with tempfile.TemporaryDirectory() as scratch, variable("PYTHONPATH", self.root):
            return measure([self.python, "-c", source, *arguments], cores, cwd or Path(scratch))

    def fembelt(self, *arguments: str | Path, cores: int = 1) -> Measurement:
        return self.script("from fembelt.cli.app import main; main()", *arguments, "--out", "out", cores=cores)

    def run(self, name: str, *options: str, cores: int = 1) -> Measurement:
        return self.fembelt("run", self.case(name), *options, cores=cores)


@contextmanager
def variable(name: str, value: str | Path) -> Iterator[None]:
    before, os.environ[name] = os.environ.get(name), str(value)
    try:
        yield
    finally:
        del os.environ[name]
        os.environ.update({} if before is None else {name: before})


def difference(more: Measurement, less: Measurement, count: int = 1) -> Measurement:
    return replace(more, cpu_s=(more.cpu_s - less.cpu_s) / count, wall_s=(more.wall_s - less.wall_s) / count)


def further_point(tree: Tree) -> Measurement:
    def sweep(points: int) -> Measurement:
        powers = ",".join(f"{2 + 3 * point / (points - 1):.3f}kW" for point in range(points))
        run = tree.fembelt("sweep", tree.case("industrial-drive"), "--vary", f"run.power={powers}", "--json")
        if json.loads(run.stdout)["counts"]["converged"] != points:
            sys.exit(f"A point of the sweep did not converge in {tree.root}.")
        return run

    few, many = SWEEP_POINTS
    return difference(sweep(many), sweep(few), many - few)


def every_kind(tree: Tree) -> Measurement:
    """Short runs with every family of materials, both orders of bricks, and every analysis."""
    coarse = "--set=mesh.preset=coarse", *FIGURES_ONLY
    runs = [
        tree.run("industrial-drive", *coarse),
        tree.run("thesis-case0", "--set=mesh.order=2", *coarse),
        tree.run("thesis-case1", "--set=run.angle=1rad", *coarse),
    ]
    cpu, wall = sum(run.cpu_s for run in runs), sum(run.wall_s for run in runs)
    return Measurement(cpu, wall, max(run.peak_memory_mb for run in runs), "")


def compiling(work: Callable[[Tree], Measurement]) -> Callable[[Tree], Measurement]:
    def cold_less_warm(tree: Tree) -> Measurement:
        with tempfile.TemporaryDirectory() as kernels, variable("NUMBA_CACHE_DIR", kernels):
            return difference(work(tree), work(tree))

    return cold_less_warm


def drive(tree: Tree) -> Measurement:
    return tree.run("industrial-drive", *FIGURES_ONLY)


# Each row's title, the clock that it is judged by, and its work.
ROWS: dict[str, tuple[str, str, Callable[[Tree], Measurement]]] = {
    "drive": ("`industrial-drive`, no pictures, one core", "cpu_s", drive),
    "pictures": ("the same with pictures and report, one core", "cpu_s", lambda tree: tree.run("industrial-drive")),
    "two-cores": ("the same on two cores", "wall_s", lambda tree: tree.run("industrial-drive", cores=2)),
    "case0": ("Case 0, one core", "cpu_s", lambda tree: tree.run("thesis-case0", *FIGURES_ONLY)),
    "case1": ("Case 1, one core", "cpu_s", lambda tree: tree.run("thesis-case1", *FIGURES_ONLY)),
    "sweep": ("a further point of a sweep, one core", "wall_s", further_point),
    "memory": (
        "two solves in one process",
        "cpu_s",
        lambda tree: tree.script(ONE_SOLVE, tree.case("industrial-drive")),
    ),
    "compiling": ("compiling, in the first run", "cpu_s", compiling(drive)),
}
WARM = {
    "cold": "`solve` against `simulate`",
    "more_load": "with `start`: a fifth more load",
    "moved": "a pulley moved by 5 mm",
}


def compare(row: str, trees: Sequence[Tree], repeats: int) -> str:
    title, clock, work = ROWS[row]
    return table_row(title, clock, [[work(tree) for tree in trees] for _ in range(repeats)])


def table_row(title: str, clock: str, rounds: Sequence[Sequence[Measurement]]) -> str:
    ratios = sorted(getattr(old, clock) / getattr(new, clock) for old, new in rounds)
    seconds = (median(getattr(run, clock) for run in runs) for runs in zip(*rounds, strict=True))
    memory = (max(run.peak_memory_mb for run in runs) for runs in zip(*rounds, strict=True))
    cells = [title, "CPU" if clock == "cpu_s" else "wall", *(f"{each:.2f}" for each in seconds)]
    cells += [f"**{median(ratios):.2f}** ({ratios[0]:.1f} to {ratios[-1]:.1f})", "{:.0f}, {:.0f}".format(*memory)]
    return f"| {' | '.join(cells)} |"


def warm(trees: Sequence[Tree]) -> Iterator[str]:
    """The medians over seeded drives. The trees take turns, drive by drive."""
    script = (ROOT / "benchmarks" / "warm.py").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        trees[1].script(WRITE_DRIVES, ROOT / "tests", str(DRIVES), cwd=Path(folder))
        for kind in "pair", "layout":
            runs = [[tree.script(script, case) for tree in trees] for case in sorted(Path(folder).glob(f"{kind}-*"))]
            for key, title in WARM.items():
                rounds = [[replace(run, cpu_s=json.loads(run.stdout)[0][key]) for run in pair] for pair in runs]
                yield table_row(f"{kind}: {title}", "cpu_s", rounds)
            shares = [(row := json.loads(new.stdout)[0])["cold"] / row["estimate"] for _, new in runs]
            ratios = f"**{median(shares):.0f}** ({min(shares):.0f} to {max(shares):.0f})"
            yield f"| {kind}: `estimate` against `solve` | CPU | | | {ratios} | |"


def installed(folder: Path) -> Tree:
    """The release in `folder`, which is made unless it has a .venv already."""
    tree = Tree(folder, folder / ".venv" / "bin" / "python")
    if tree.python.exists():
        return tree
    if folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} has no .venv, and is not empty. Name an install of the release, or a new folder.")
    print(f"Installing {RELEASE} in {folder}", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    pins = {each.name: each.version for each in importlib.metadata.distributions() if each.name != "fembelt"}
    (folder / "pins.txt").write_text("".join(f"{name}=={version}\n" for name, version in pins.items()))
    if uv := shutil.which("uv"):
        make, install = [uv, "venv", "--python", sys.executable], [uv, "pip", "install", "--compile-bytecode"]
        install += ["--python", str(tree.python)]
    else:
        make, install = [sys.executable, "-m", "venv"], [str(tree.python), "-m", "pip", "install"]
    subprocess.run([*make, "-q", ".venv"] if uv else [*make, ".venv"], cwd=folder, check=True)
    subprocess.run([*install, "-q", "-c", "pins.txt", "."], cwd=folder, check=True)
    return tree


def main() -> None:
    names = ["warm", *ROWS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(names)}; by default, all")
    parser.add_argument("--release", type=Path, help="a folder that has the release and its .venv, or is to keep them")
    parser.add_argument("--repeats", type=int, default=3, help="of each pair of runs")
    asked = parser.parse_args()
    if unknown := set(asked.rows) - set(names):
        parser.error(f"there is no row {', '.join(sorted(unknown))}")
    if asked.repeats < 1:
        parser.error("--repeats must be at least 1")
    rows = asked.rows or names
    for name in "FEMBELT_THREADS", "PYTHONDONTWRITEBYTECODE":
        os.environ.pop(name, None)

    with tempfile.TemporaryDirectory() as scratch:
        trees = installed((asked.release or Path(scratch)).resolve()), Tree(ROOT, Path(sys.executable))
        print("Warming the kernels and the bytecode", file=sys.stderr)
        for tree in trees:
            every_kind(tree)
            if {"pictures", "two-cores"} & set(rows):
                tree.run("industrial-drive", "--set=mesh.preset=coarse", cores=2)
        print("| work | clock | release, s | now, s | times as fast | memory then and now, MB |\n" + "|---" * 6 + "|")
        for row in rows:
            print(*warm(trees) if row == "warm" else [compare(row, trees, asked.repeats)], sep="\n", flush=True)


if __name__ == "__main__":
    main()
