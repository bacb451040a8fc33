"""Says what the logs could not determine, and what log would."""

from collections.abc import Iterator

import numpy as np

from leadline.estimators.model.cell import Circuit

from .fit import Fit
from .stock_size import UNTOLD


def undetermined(fit: Fit) -> list[str]:
    return [*_capacity(fit), *_curve(fit), *_resistances(fit), *_agreement(fit)]


def _capacity(fit: Fit) -> Iterator[str]:
    evidence = fit.problem.evidence
    whole = evidence.whole_runs()
    advice = "Log a slow discharge from full to the cut-off."
    if not fit.capacity_told:
        yield f"{UNTOLD}, so the label's or stock one stands. {advice}"
    elif not whole:
        yield f"Capacity: inferred from the stock OCV curve, so it may be 15 % out. {advice}"
    elif not evidence.slow_empties():
        rate_c = min(evidence.starts[run].empty_rate_c for run in whole)
        yield f"Capacity: the cut-off was reached at {rate_c:.2g}C, so it may be low. {advice}"


def _curve(fit: Fit) -> Iterator[str]:
    low, high = fit.span_pct()
    unseen = [f"below {low:.0f} %"] * (low > 7) + [f"above {high:.0f} %"] * (high < 95)
    if high - low < 5:
        yield f"OCV curve: the logs stay near {high:.0f} %, so the stock shape stands in."
    elif unseen:
        yield (
            f"OCV curve and resistances {' and '.join(unseen)}: the logs do not go there, "
            "so the stock shape stands in."
        )
    evidence = fit.problem.evidence
    if np.all(evidence.current_a >= 0):
        yield "OCV curve: a charge's voltage stands above it. Log a discharge."


def _resistances(fit: Fit) -> Iterator[str]:
    evidence = fit.problem.evidence
    if fit.doubt(Fit.resistance_ohm) > 0.1 * fit.resistance_ohm():
        yield (
            "Resistance: the load changes too seldom to tell its drop from the OCV. "
            "Log a load that switches on and off."
        )
    elif (
        min(np.median(steps_s) for steps_s in evidence.steps_s)
        > Circuit(evidence.stock).tables["fast_s"]
    ):
        yield "The fast RC pair: the readings are too far apart. Log a pulse test once a second."
    if fit.doubt(Fit.settled_ohm) > 0.1 * fit.settled_ohm():
        yield (
            "The drop under a long load, and with it the OCV curve's level. "
            "Log a slow discharge and a fast one, or long loads with an hour's rest after each."
        )
    if not np.any(evidence.current_a > 0.02 * fit.capacity_ah):
        yield "Resistance to charge: no log has a charge, so it follows that to discharge."
    if np.isnan(evidence.celsius).all():
        yield "The effect of temperature: no log has one, so 25 °C and the stock effect are taken."
    elif np.ptp(span_c := np.nanpercentile(evidence.celsius, [1, 99])) < 15:
        yield (
            f"The effect of temperature outside {span_c[0]:.0f} to {span_c[1]:.0f} °C. "
            "Add a log from the cold."
        )


def _agreement(fit: Fit) -> Iterator[str]:
    if fit.error_v > (0.04 if fit.problem.evidence.stock.lithium else 0.015):
        yield (
            f"The model misses the logs by {1000 * fit.error_v:.0f} mV a cell, so trust none of "
            "this until the plot explains why. Check --battery, --cells, the current's sign, "
            "and that the logs are of one battery."
        )
