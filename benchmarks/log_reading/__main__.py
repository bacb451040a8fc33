"""Reads each log with the battery's type and size given, and with no flag at all."""

import argparse
import re
import sys
import tempfile
import zlib
from collections import Counter
from pathlib import Path

import numpy as np

from leadline.battery import Profile
from tools.errors import BadInput
from tools.logs import open_log
from tools.logs.battery import choose_profile
from tools.logs.log import Block, Log
from tools.replaying.totals import Totals

from .runs import Run, drawn_run
from .styles import STYLES, Style
from .traps import TRAPS

OUTCOMES = ("right", "nagged", "asked", "warned", "noted", "misread")
# With the type and size given: of sound logs, those questioned; of all, those misread in silence.
TARGET_FALSE_ALARMS, TARGET_MISREADS = 0.03, 0.02


def misreading(log: Log, profile: Profile, run: Run, style: Style) -> str:
    """What the log was read as, where that is not what the battery did."""
    rows, truth = Block.joined(log.blocks()), run.readings
    totals = Totals(log)
    totals.add(rows)
    amps = np.array([r.a for r in truth[1:]])
    true_ah = np.maximum(0, [amps, -amps]).sum(axis=1) * truth[1].s / 3600
    celsius = rows.temperature_c[~np.isnan(rows.temperature_c)]
    right = {
        "time": abs(np.ptp(rows.time_s) / truth[-1].s - 1) < 0.03,
        "voltage": abs(np.nanmax(rows.voltage_v) / max(r.v for r in truth) - 1) < 0.02,
        "current": abs(totals.ah - true_ah).max() < 0.08 * true_ah.sum() + 0.002 * run.label_ah
        if style.has_current
        else not log.has_current,
        "temperature": not len(celsius) or abs(celsius.mean() - np.mean([r.c for r in truth])) < 3,
        "battery": "type" in log.assumed
        or (profile.battery, profile.cells) == (run.battery, run.cells),
    }
    return ", ".join(name for name, holds in right.items() if not holds)


def outcome(path: Path, run: Run, style: Style, flagged: bool) -> tuple[str, str]:
    try:
        log = open_log(path)
        if flagged:
            profile = choose_profile(log, run.battery, run.label_ah, run.cells, None)
        else:
            profile = choose_profile(log, None, None, None, None)
    except BadInput as refusal:
        return "asked", str(refusal).removeprefix(f"{path}: ")
    warning = next((note for note in log.notes if note.startswith("WARNING")), "")
    if wrong := misreading(log, profile, run, style):
        if not warning and any(name in wrong for name in log.guessed_units):
            # The report says that the unit is a guess, and nothing more.
            return "noted", wrong
        return ("warned", warning) if warning else ("misread", wrong)
    return ("nagged", warning) if warning else ("right", "")


def measure(styles: dict[str, Style], options: argparse.Namespace, path: Path) -> Counter[str]:
    """Prints a table, and gives the outcomes with the type and size given."""
    print(f"{'':38}{'type and size given':^48}{'no flags':^48}")
    print(f"{'':38}" + "".join(f"{name:>8}" for name in OUTCOMES * 2))
    sums: list[Counter[str]] = [Counter(), Counter()]
    for name, style in styles.items():
        counts: list[Counter[str]] = [Counter(), Counter()]
        for number in range(options.each if re.search(options.only, name) else 0):
            seed = zlib.crc32(f"{name} {number} {options.seed}".encode()) >> 8
            run = drawn_run(seed, style.batteries, style.duties)
            path.write_text(style.write(run), encoding="utf-8")
            for count, flagged in zip(counts, (True, False), strict=True):
                found, why = outcome(path, run, style, flagged)
                count[found] += 1
                if found in options.show:
                    print(f"  {found} {name} {number} {run[:4]} {flagged=}: {why}")
        for total, count in zip(sums, counts, strict=True):
            total.update(count)
        if counts[0]:
            print(f"{name:38}" + "".join(f"{c[o] or '.':>8}" for c in counts for o in OUTCOMES))
    print(f"{'all':38}" + "".join(f"{c[o]:>8}" for c in sums for o in OUTCOMES), end="\n\n")
    return sums[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=20, help="logs of each style")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--only", default="", help="a pattern for the styles' names")
    parser.add_argument("--show", nargs="*", default=[], choices=OUTCOMES, help="list these logs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sound, traps = (measure(each, options, Path(folder, "log.csv")) for each in (STYLES, TRAPS))
    false_alarms = (sound["asked"] + sound["nagged"]) / max(1, sound.total())
    misreads = (sound + traps)["misread"] / (sound + traps).total()
    print(f"False alarms: {false_alarms:.1%} (at most {TARGET_FALSE_ALARMS:.0%})")
    print(f"Silent misreads: {misreads:.1%} (at most {TARGET_MISREADS:.0%})")
    return int(false_alarms > TARGET_FALSE_ALARMS or misreads > TARGET_MISREADS)


if __name__ == "__main__":
    sys.exit(main())
