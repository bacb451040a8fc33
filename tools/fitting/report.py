"""The profile file's content, and what `leadline fit` prints of it."""

from typing import Any

from leadline.profiles.stored import VERSION, parse_profile

from ..errors import BadInput
from .findings import undetermined
from .fit import PULSE_S, Fit
from .lifepo4.fit import PlateauFit
from .rates import Rates
from .values import profile_values, significant


def profile_document(
    battery: str, cells: int, fit: Fit | PlateauFit | None, rates: Rates | None
) -> dict[str, Any]:
    document: dict[str, Any] = {"version": VERSION, "battery": battery, "cells": cells}
    summary: dict[str, Any] = {}
    open_points = ["OCV curve and resistances: these take a log, so the stock ones stand."]
    if rates:
        document |= rates.values()
    # This battery's measured capacity counts for more than its datasheet's.
    if isinstance(fit, PlateauFit):
        document |= fit.values()
        summary["cell_error_v"] = significant(fit.error_v, 2)
        open_points = fit.undetermined()
    elif fit:
        document |= profile_values(fit)
        summary["cell_resistance_ohm"] = significant(fit.resistance_ohm(), 5)
        summary["cell_error_v"] = significant(fit.error_v, 2)
        open_points = undetermined(fit)
    summary["undetermined"] = open_points + (rates.undetermined() if rates else [])
    document["fit"] = summary
    try:
        parse_profile(document)
    except ValueError as error:
        raise BadInput(
            f"no {cells}-cell {battery} battery behaves like this ({error}); "
            "check --battery, --cells and the current's unit and sign"
        ) from None
    return document


def report_lines(
    document: dict[str, Any], size: str, fit: Fit | PlateauFit | None, rates: Rates | None
) -> list[str]:
    figures = {"Capacity": size}
    if isinstance(fit, PlateauFit):
        figures |= fit.figures()
    elif fit:
        low, high = fit.span_pct()
        circuit, volts = document["circuit"], document["ocv_v"]
        figures |= {
            "OCV curve": f"{volts[0]:.3f} to {volts[-1]:.3f} V a cell; "
            f"the logs cover {low:.0f} to {high:.0f} %",
            "Resistance": f"{document['fit']['cell_resistance_ohm']:g} ohm a cell, "
            f"{PULSE_S} s into a pulse at 25 °C",
            "RC pairs": f"{circuit['fast_s']:g} s and {circuit['slow_s']:g} s",
            "Model error": f"{1000 * fit.error_v:.1f} mV a cell, RMS",
        }
    if rates:
        figures["Peukert"] = f"{rates.peukert:.3f}"
        figures["k_dc cubic"] = f"within {rates.worst_error:.1%} of the table"
    lines = [f"{name:12} {figure}" for name, figure in figures.items()]
    if points := document["fit"]["undetermined"]:
        return [*lines, "", "Could not be determined:", *(f"- {point}" for point in points)]
    return [*lines, "", "The logs determine every part of the model."]
