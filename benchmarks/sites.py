"""The node on a seeded population of simulated sites, in closed loop.

The seeds from 0 are those of docs/accuracy.md, so tune on seeds from 10,000 up.
`tools/simulator/sites/` says what is drawn, and how a site is judged.
"""

import argparse
import csv
import json
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from tools.simulator.sites import summary
from tools.simulator.sites.families import FAMILIES, LEAD_ACID, Family
from tools.simulator.sites.run import SiteRun
from tools.simulator.sites.scoring import Score
from tools.simulator.world.days import DAY_S


def describe(score: Score) -> str:
    error = "never full" if score.error is None else f"error {score.error:.1f}"
    found = "".join(f", {name} on day {day:.1f}" for name, day in score.found.items())
    band = f"{score.in_band:.0%} within ±{score.half_band:.1f}"
    return f"{score.seed}: {score.site}: {error}, {band}{found}"


def _row(run: SiteRun) -> dict[str, float | None]:
    plant, estimate = run.plant, run.monitor.estimate
    return {
        "time_s": plant.time_s - run.start_s,
        "voltage_v": run.monitor.sample.voltage_v,
        "current_a": estimate.current_a,
        "temperature_c": run.monitor.sample.temperature_c,
        "soc_pct": estimate.soc_pct,
        "soc_low_pct": estimate.soc_low_pct,
        "soc_high_pct": estimate.soc_high_pct,
        "true_soc_pct": max(0, plant.battery.soc_pct),
        "charge_connected": int(plant.charge_connected),
        "load_connected": int(plant.load_connected),
        "true_current_a": plant.battery.current_a,
        "capacity_ah": estimate.capacity_ah,
        "true_capacity_ah": plant.battery.capacity_ah,
    }


def report_site(family: Family, flags: argparse.Namespace, out: Path) -> Score:
    seed, plot = flags.seed, flags.plot
    run = family.run(seed)
    judge = family.judge(run)
    first_alarms: dict[str, float] = {}
    with out.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, _row(run))
        writer.writeheader()
        for span_s in run.live(flags.days, flags.step):
            judge.watch(span_s)
            writer.writerow(_row(run))
            for name in run.alarms:
                first_alarms.setdefault(name, (run.plant.time_s - run.start_s) / DAY_S)
    score = judge.score(seed)
    print(describe(score))
    print("Config:", json.dumps(run.fitting.config))
    print(f"Calibrated: {run.fitting.calibrated}. Thermometer: {run.fitting.thermometer}")
    true_ah, learned_ah = run.plant.battery.capacity_ah, run.monitor.estimate.capacity_ah
    print(f"Capacity at the end: {true_ah:.1f} Ah, taken for {learned_ah:.1f}")
    for name, day in first_alarms.items():
        print(f"  alarm {name}, first on day {day:.1f}")
    events = Counter((event.get("relay", event["kind"]), event["reason"]) for event in run.events)
    for (subject, reason), count in sorted(events.items()):
        print(f"  {subject} {reason}: {count}")
    if plot:
        from tools.plots.simulation import plot_simulation

        plot_simulation(out, plot, f"Site {seed}: {run.site}")
    return score


def report_population(name: str, flags: argparse.Namespace) -> bool:
    family = FAMILIES[name]
    seeds = list(range(flags.first, flags.first + (flags.count or family.count)))
    if flags.trouble:
        seeds = [seed for seed in seeds if flags.trouble in family.run(seed).site.troubles]
    if not seeds:
        print(f"None of those sites has the trouble {flags.trouble}", file=sys.stderr)
        sys.exit(2)
    scores = []
    with ProcessPoolExecutor(flags.jobs) as pool:
        for score in pool.map(partial(family.score, days=flags.days, step_s=flags.step), seeds):
            scores.append(score)
            if flags.each:
                print(describe(score), flush=True)
    print(
        f"{len(scores)} simulated {name} sites from seed {flags.first}, {flags.days:g} days each\n"
    )
    print(*summary.table(scores, family), "", *summary.findings(scores, family), "", sep="\n")
    verdicts = summary.verdicts(scores)
    for met, figure in verdicts:
        print("met   " if met else "MISSED", figure)
    print()
    return all(met for met, _ in verdicts)


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    troubles = sorted({name for family in FAMILIES.values() for name in family.troubles})
    parser.add_argument("--battery", choices=FAMILIES, help="only this population")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=_positive, help="how many seeds, not 500 and 200")
    parser.add_argument("--days", type=_positive, default=60)
    parser.add_argument("--jobs", type=_positive, default=1, help="how many processes")
    parser.add_argument("--step", type=_positive, help="seconds in every step, not 60 to 900")
    parser.add_argument("--trouble", choices=troubles, help="only the seeds that have it")
    parser.add_argument("--each", action="store_true", help="a line for each site")
    parser.add_argument("--seed", type=int, help="this one site, in detail")
    parser.add_argument("--plot", type=Path, help="with --seed: a PNG")
    parser.add_argument("--out", type=Path, help="with --seed: a CSV row for each step")
    flags = parser.parse_args(arguments)
    for path in filter(None, (flags.plot, flags.out)):
        if flags.seed is None:
            parser.error("--plot and --out need --seed")
        if not path.parent.is_dir():
            parser.error(f"there is no folder {path.parent}")
    if flags.seed is None:
        having = [n for n, family in FAMILIES.items() if flags.trouble in (None, *family.troubles)]
        met = [report_population(n, flags) for n in ([flags.battery] if flags.battery else having)]
        return int(not all(met))
    with tempfile.TemporaryDirectory() as folder:
        out = flags.out or Path(folder, "site.csv")
        return int(bool(report_site(FAMILIES.get(flags.battery, LEAD_ACID), flags, out).harms))


if __name__ == "__main__":
    sys.exit(main())
