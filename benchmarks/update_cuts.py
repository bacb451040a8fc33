"""Cuts the power in each flash operation of an update, on real MicroPython and LittleFS."""

import argparse
import json
import random
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from tools.build.image import compiled_firmware
from tools.simulator.prepare import merged
from tools.terminal.progress import progress_bar

from .update_bench import Files, Node, another_build, node_on_bench

ENDINGS = {
    "a sound firmware": "kept",
    "a firmware that crashes": "undone",
    "a firmware that crashes only at a later start": "undone",
    "a sound config": "kept",
    "a config that loses the broker": "undone",
}
# Every other cut is followed by a second, within so many operations of the next start.
_SECOND_WITHIN = 12
_TRANSFER_CUTS = 60


@dataclass
class Outcome:
    cuts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)


def crashing_later() -> bytes:
    """A main.py that passes its trial, which starts with a soft reset."""
    crash = b"    1 / (__import__('machine').reset_cause() == 5)\n    node.run()"
    return compiled_firmware()["main.py"].replace(b"    node.run()", crash)


def update_of(node: Node, name: str) -> Files:
    if "later" in name:
        return {"main.py": crashing_later()}
    changes = {"mqtt": {"port": 9}} if "broker" in name else {"node": {"save_interval_s": 200}}
    files = {"config.json": json.dumps(merged(node.config, changes)).encode()}
    if "firmware" in name:
        files |= another_build()
    if "crashes" in name:
        files["linked/node.mpy"] = files["linked/node.mpy"].replace(b"build_f", b"build_g")
    return files


def sweep(name: str, stride: int, seed: int, show: Callable[[float], None]) -> Outcome:
    """Cuts at random through the transfer, and then in every `stride`th operation to the end."""
    dice, outcome = random.Random(seed), Outcome()
    with node_on_bench(seed) as node:
        files, ending = update_of(node, name), ENDINGS[name]
        before = node.order("inspect")
        cuts = [[dice.randint(1, 90), dice.random()] for _ in range(_TRANSFER_CUTS // stride + 1)]
        node.order("plan", cuts)
        node.send(files, short_by=1)
        node.order("plan", [])
        start = node.order("copy")["operations"]

        def finish(label: str) -> None:
            last = node.send(files) or {}
            if "later" in name and last["result"] == "kept":
                node.order("power-cycle")
                last = node.send(files) or {}
            node.order("plan", [])
            faults = node.faults(before, files if ending == "kept" else {})
            faults += [f"it ended as {last}"] * (last["result"] != ending)
            outcome.failures += [f"{name}, {label}: {fault}" for fault in faults]

        finish("with no cut")
        total = node.order("pass", 0)["operations"] - start
        for operation in range(dice.randint(1, stride), total + 1, stride):
            show(operation / total)
            node.order("restore")
            cuts = [[operation, dice.random()], [dice.randint(1, _SECOND_WITHIN), dice.random()]]
            node.order("plan", cuts[: dice.randint(1, 2)])
            finish(f"cut in operation {operation}")
        outcome.cuts = node.cuts
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stride", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    total = Outcome()
    for name in ENDINGS:
        with progress_bar(name.capitalize()) as show:
            outcome = sweep(name, options.stride, options.seed, show)
        print(f"{name}: {outcome.cuts.total()} cuts, {len(outcome.failures)} failures")
        print(*outcome.failures, sep="\n", end="\n" * bool(outcome.failures))
        total.cuts += outcome.cuts
        total.failures += outcome.failures
    print(f"{total.cuts.total()} cuts, by the stage that each left: {dict(total.cuts)}")
    return 1 if total.failures else 0


if __name__ == "__main__":
    sys.exit(main())
