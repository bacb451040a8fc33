"""Runs each build on each image, prints its memory, and exits with 1 if a target is missed."""

import argparse
import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .bench import Bench
from .cases import CASES, Case
from .chips import chip_of
from .network import isolate
from .page_trial import PageTrial
from .sleep_trial import SleepTrial
from .trial import Result, Trial
from .update_trial import UpdateTrial
from .upgrade_trial import UpgradeTrial

# The cases that have a trial of their own.
_TRIALS: dict[str, type[Trial]] = {
    "page": PageTrial,
    "update": UpdateTrial,
    "upgrade": UpgradeTrial,
}
_COLUMNS = {
    "heap_live": "heap live",
    "heap_size": "heap size",
    "idf_steady": "IDF steady",
    "idf_least": "IDF least",
    "idf_reset": "IDF reset",
    "protecting_ms": "first step ms",
    "hold_ms": "hold ms",
    "wake_ms": "wake ms",
    "handshake_ms": "TLS ms",
    "states": "states",
    "backlog": "backlog",
}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=", ".join(case.name for case in CASES))
    parser.add_argument("--minutes", type=int, default=30, help="of steady publishing")
    parser.add_argument("--restarts", type=int, default=10, help="of the broker")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="emulators at once")
    parser.add_argument("--keep", type=Path, help="a folder for each run's console and flash")
    options = parser.parse_args()
    paths = os.environ.get("LEADLINE_IMAGES", "").split(os.pathsep)
    options.images = [Path(path) for path in paths]
    for name in ("LEADLINE_IMAGES", *(chip_of(image).command_variable for image in options.images)):
        if not os.environ.get(name):
            parser.error(f"set {name}; docs/chip.md says how")
    if unknown := set(options.cases) - {case.name for case in CASES}:
        parser.error("there is no case " + ", ".join(sorted(unknown)))
    return options


def main() -> int:
    options = _options()
    isolate()
    images = options.images
    cases = [case for case in CASES if case.name in options.cases or not options.cases]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        folder = (options.keep or Path(scratch)).resolve()

        def flash_bare(image: Path) -> Bench:
            shutil.rmtree(folder / image.stem, ignore_errors=True)
            bench = Bench(image, folder / image.stem / "bare")
            bench.flash()
            return bench

        def run(image: Path, case: Case) -> Result:
            bench = Bench(image, folder / image.stem / case.name)
            trial = _TRIALS.get(case.name, SleepTrial if case.sleeps else Trial)
            if trial is not UpgradeTrial:
                shutil.copy(bare[image].folder / "flash", bench.folder)
            return trial(bench, case).run(options.minutes, options.restarts)

        bare = dict(zip(images, pool.map(flash_bare, images), strict=True))
        runs = [(i, c) for i in images for c in cases if c.suits(bare[i].emulator)]
        print(f"Emulated: {options.minutes} minutes, then {options.restarts} broker restarts.")
        print(f"{'':<14}" + "".join(f"{title:>{len(title) + 2}}" for title in _COLUMNS.values()))
        missed, shown = False, None
        for (image, case), result in zip(runs, pool.map(lambda r: run(*r), runs), strict=True):
            if image != shown:
                print((shown := image).stem)
            cells = [f"{result.figures.get(k, 0):>{len(t) + 2},}" for k, t in _COLUMNS.items()]
            misses = "".join(f"\n    MISSED: {miss}" for miss in result.misses)
            print(f"  {case.name:<12}{''.join(cells)}{misses}", flush=True)
            missed |= bool(result.misses)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
