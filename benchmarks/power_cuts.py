"""Power cuts at random moments and inside each flash operation, on real MicroPython."""

import argparse
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from tools.simulator.launch import Simulation
from tools.terminal.progress import progress_bar

CONFIG = {
    "battery": {"capacity_ah": 7, "charger": "mains"},
    "current": {"sensor": "acs712-5"},
    "protection": {
        "charge_off_pct": 72,
        "charge_on_pct": 66,
        "load_off_pct": 58,
        "load_on_pct": 64,
        "charge_limit_a": 5,
    },
}


@dataclass
class Outcome:
    during: Counter[str] = field(default_factory=Counter)
    relay_positions: set[tuple[bool, ...]] = field(default_factory=set)
    worst_soc_move: float = 0.0
    failures: Counter[str] = field(default_factory=Counter)


def run(cuts: int, seed: int, show: Callable[[float], None] = lambda share: None) -> Outcome:
    outcome = Outcome()
    script = Path(__file__).parent / "board" / "power_cuts.py"
    options = {"scenario": "ups-outages", "config": CONFIG, "seed": seed}
    with Simulation("micropython", script, extra={"cuts": cuts}, **options) as simulation:
        for kind, cut in simulation.messages():
            if kind == "console":
                outcome.failures["damaged state"] += "state-corrupt" in cut
                outcome.failures["crash"] += "Traceback" in cut or "watchdog" in cut
                continue
            outcome.during[cut["during"]] += 1
            show(outcome.during.total() / cuts)
            outcome.relay_positions.add(tuple(cut["contacts"]))
            outcome.failures["no boot"] += not cut["booted"]
            outcome.failures["counter stepped back"] += cut["stepped_back"]
            # A step is saved before it is shown or acted on, so a cut in its save may land
            # on either side of it.
            held = cut["contacts_after"] in (cut["contacts"], cut["decided"])
            outcome.failures["latch lost"] += not held
            move = min(abs((cut["soc_after_pct"] or 0) - soc_pct) for soc_pct in cut["socs_pct"])
            outcome.worst_soc_move = max(outcome.worst_soc_move, move)
            outcome.failures["SoC moved over 1 point"] += move > 1
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cuts", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with progress_bar("Power cuts") as show:
        outcome = run(options.cuts, options.seed, show)
    print(f"{outcome.during.total()} cuts, by what was under way: {dict(outcome.during)}")
    print(f"positions of the two relays that were cut in: {len(outcome.relay_positions)}")
    print(f"largest move of SoC: {outcome.worst_soc_move:.2f} points (at most 1)")
    for name, count in outcome.failures.items():
        print(f"{name}: {count}")
    return 1 if outcome.failures.total() else 0


if __name__ == "__main__":
    sys.exit(main())
