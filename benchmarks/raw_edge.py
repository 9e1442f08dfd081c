"""What a raw-edge belt gains on a wrapped one in the same drive, as a Markdown table: python benchmarks/raw_edge.py"""

import fembelt
from fembelt.case import parse_case

# The wrapped section and its raw-edge twin, the small pulley and the belt's length in mm, and the power in kW.
DRIVES = (
    ("SPZ", "XPZ", 63, 1000, 0.75),
    ("SPZ", "XPZ", 90, 1250, 1.1),
    ("SPA", "XPA", 90, 1500, 1.5),
    ("SPA", "XPA", 140, 2000, 3.75),
    ("SPB", "XPB", 200, 2500, 7.5),
    ("A", "AX", 75, 1120, 0.75),
    ("B", "BX", 125, 1800, 2.2),
)


def running(case: fembelt.Case) -> str:
    run = fembelt.solve(case).summary["run"]
    return f"{100 * run['efficiency']:.1f} ({100 * run['pulleys']['driven']['speed_loss']:.2f})"


def main() -> None:
    print("| drive | wrapped | short fibres alone | cogs alone | raw-edge |\n|" + "---|" * 5)
    for wrapped, raw, small, length, power in DRIVES:
        given = {
            "belt": {"section": wrapped, "length": length},
            "pulleys": {"driver": {"diameter": small}, "driven": {"diameter": 2 * small}},
            "mount": {"tension": "recommended"},
            "run": {"speed": "1450 rpm", "power": f"{power} kW", "service_factor": 1.3},
        }
        plain = parse_case(given)
        twin = plain.with_changes(
            {"belt.section": raw, "mount.span_tension": plain.fit.span_tension, "mount.seated": True}
        )
        fibres = plain.with_changes({"materials.base_rubber.short_fibres": twin.materials["base_rubber"].short_fibres})
        cogs = twin.with_changes({f"materials.{name}.short_fibres": 0 for name in ("base_rubber", "cogs")})
        name = f"{wrapped} on {small} / {2 * small} mm, {power:g} kW"
        print("|", " | ".join([name, *map(running, (plain, fibres, cogs, twin))]), "|", flush=True)


if __name__ == "__main__":
    main()
