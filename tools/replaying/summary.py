"""What `replay` prints."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from ..logs.log import Block
from ..logs.wording import counted, duration
from .errors import Errors
from .printing import battery_words, no_verdict, print_facts, print_heading
from .run import Run, Trace
from .totals import Totals

_NOTABLE_SHARE = 0.02
_WARNINGS = {
    "replace-battery": "health is under 80 %: replace the battery",
    "sulphation": "no full charge for 14 days: the battery is sulphating",
}


class Summary:
    def __init__(self, run: Run) -> None:
        self.run, self.totals = run, Totals(run.log)
        # What the estimator last took off the logged current.
        self.correction_a = 0.0
        self.first: tuple[float, float] | None = None
        self.last_s = 0.0
        self.low_v, self.high_v = np.inf, -np.inf
        self.soc, self.inside, self.half_width, self.current = (Errors() for _ in range(4))

    def add(self, block: Block, trace: Trace) -> None:
        self.first = self.first or (block.time_s[0], trace.soc_pct[0])
        self.last_s = block.time_s[-1]
        self.totals.add(block)
        self.correction_a = float(np.nan_to_num(block.current_a[-1] - trace.current_a[-1]))
        self.low_v = np.fmin.reduce(block.voltage_v, initial=self.low_v)
        self.high_v = np.fmax.reduce(block.voltage_v, initial=self.high_v)
        truth, weights = block.reference_pct, block.elapsed_ms
        self.soc.add(trace.soc_pct - truth, weights)
        inside = (trace.soc_low_pct <= truth) & (truth <= trace.soc_high_pct)
        self.inside.add(np.where(np.isnan(truth + trace.soc_low_pct), np.nan, inside), weights)
        self.half_width.add((trace.soc_high_pct - trace.soc_low_pct) / 2, weights)
        self.current.add(trace.current_a - block.current_a, weights)

    def print(self) -> None:
        run, span_s = self.run, self.last_s - (self.first or (0,))[0]
        print_heading(run.log, f"{counted(len(run.log), 'sample')} over {duration(span_s)}")
        print_facts(
            [*self._state(), *self._totals(), *self._past(), *self._verdicts(), *self._score()]
        )

    def _state(self) -> Iterator[tuple[str, str]]:
        run, estimate = self.run, self.run.estimator.estimate
        band = ""
        if estimate.soc_low_pct is not None:
            band = f" (95 % band {estimate.soc_low_pct:.1f} to {estimate.soc_high_pct:.1f})"
        yield "Battery", battery_words(run.profile, run.log)
        yield "Method", run.method + ("" if run.log.has_current else ", from voltage alone")
        yield "Voltage", f"{self.low_v:.2f} to {self.high_v:.2f} V"
        if self.first:
            yield "SoC at the start", f"{self.first[1]:.1f} %"
        yield "SoC at the end", f"{estimate.soc_pct:.1f} %{band}"
        if run.cell_count and estimate.cells_soc_pct:
            yield "Cells at the end", ", ".join(f"{soc:.1f} %" for soc in estimate.cells_soc_pct)
        if run.profile.battery == "lifepo4" and not run.log.has_current:
            yield "Note", "with no current, LiFePO4's voltage tells little but near full and empty"

    def _totals(self) -> Iterator[tuple[str, str]]:
        run, log, totals = self.run, self.run.log, self.totals
        counted = run.history.counters()
        # With no current, they come from the battery's size and type.
        if not log.has_current and (log.assumed or run.profile.battery == "lifepo4"):
            return
        for label, ah, wh in zip(("Charged", "Discharged"), totals.ah, totals.wh, strict=True):
            own_ah, own_wh = (counted[f"{label.lower()}_{unit}"] for unit in ("ah", "wh"))
            if not log.has_current:
                yield label, f"{own_ah:,.2f} Ah, {own_wh:,.1f} Wh (estimated)"
                continue
            text = f"{ah:,.2f} Ah"
            if totals.unweighed_ah <= _NOTABLE_SHARE * totals.ah.sum():
                text += f", {wh:,.1f} Wh"
            if abs(own_ah - ah) > max(0.005, _NOTABLE_SHARE * totals.ah.max()):
                text += f" ({own_ah:,.2f} Ah as the estimator corrects the current)"
            yield label, text
        if "size" not in log.assumed:
            out_ah = totals.ah[1] if log.has_current else counted["discharged_ah"]
            yield "Cycles", f"{out_ah / run.profile.capacity_ah:.2f}"

    def _past(self) -> Iterator[tuple[str, str]]:
        run = self.run
        report = run.history.report(run.estimator.estimate)
        if report["deepest_soc_pct"] is not None:
            yield "Deepest SoC", f"{report['deepest_soc_pct']:.1f} %"
        days = report["days_since_full"]
        last_full = f"{duration(days * 86_400)} before the end" if days else "at the end"
        yield "Last full", "not in this log" if days is None else last_full
        if run.syncs:
            syncs = (f"{reason} ({count:,})" for reason, count in run.syncs.most_common())
            yield "Syncs", ", ".join(syncs)

    def _verdicts(self) -> Iterator[tuple[str, str]]:
        run, estimate = self.run, self.run.estimator.estimate
        if why := no_verdict(run.log):
            yield "Verdict", why
            return
        if estimate.health_pct is not None:
            yield "Health", f"{estimate.health_pct:.0f} % ({estimate.capacity_ah:.3g} Ah)"
        # The time to go is at the current as logged, like the totals.
        as_logged = copy(run.history)
        as_logged.mean_a += self.correction_a
        own, logged = run.history.report(estimate), as_logged.report(estimate)
        for way in ("empty", "full"):
            own_s, logged_s = own[f"time_to_{way}_s"], logged[f"time_to_{way}_s"]
            if own_s and logged_s:
                beside = f" ({duration(own_s)} as the estimator corrects the current)"
                differs = abs(own_s / logged_s - 1) > 0.2
                yield f"Time to {way}", duration(logged_s) + beside * differs
        for warning in run.history.warnings(estimate):
            yield "Warning", _WARNINGS[warning]

    def _score(self) -> Iterator[tuple[str, str]]:
        soc = self.soc
        if soc.weight:
            yield (
                "SoC error",
                f"mean {soc.mean:.2f}, RMS {soc.rms:.2f}, worst {soc.worst:.2f} points",
            )
        if self.inside.weight:
            share, width = 100 * self.inside.mean, self.half_width.mean
            yield "Truth in band", f"{share:.0f} % of the time; mean half-width {width:.1f} points"
        if self.run.method == "sensorless" and self.current.weight:
            yield "Current error", f"RMS {self.current.rms:.3f} A"
