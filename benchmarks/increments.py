"""How the shaft load just after the belt comes taut depends on the steps, in CalculiX and in fembelt.

python benchmarks/increments.py
"""

import tempfile
from pathlib import Path

from calculix import CASE_0, FIGURES_ONLY, SAME_MODEL, fembelt_figures, run_calculix, run_fembelt, set_options


def main() -> None:
    print("| centre distance, mm | step, mm | CalculiX, N | fembelt, N |\n|---|---|---|---|")
    for distance in 725, 735:
        for step in 14, 1:
            changes = [*SAME_MODEL, f"mount.centre_distance={distance}", f"mount.max_step={step}"]
            with tempfile.TemporaryDirectory() as scratch:
                _, theirs = run_calculix(Path(scratch), changes)
                ours = fembelt_figures(run_fembelt(Path(scratch), CASE_0, [*set_options(changes), *FIGURES_ONLY]))
            print(f"| {distance} | {step} | {theirs['shaft_load_n']:.1f} | {ours['shaft_load_n']:.1f} |", flush=True)


if __name__ == "__main__":
    main()
