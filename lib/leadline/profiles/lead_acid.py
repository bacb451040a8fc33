"""Stock lead-acid profiles. `leadline.battery.Profile` explains the keys."""

TRANSIENT = True

_COMMON = {
    "cells": 6,
    "capacity_ah": 100.0,
    "ocv_soc_pct": (0.0, 10.0, 20.0, 40.0, 60.0, 80.0, 100.0),
    "polarisation_v": 0.008,
    "crowding_v": 0.034,
    "knee": 0.078,
    "end_v": 1.75,
    "under_voltage_v": 11.6 / 6,
    # At its charger's voltage a flat battery limits its own current. More is a fault.
    "charge_limit_c": 3.0,
    "discharge_limit_c": 3.0,
    "charge_min_celsius": -20.0,
    "charge_max_celsius": 50.0,
    "discharge_min_celsius": -30.0,
    "discharge_max_celsius": 60.0,
}

PROFILES = {
    "agm": dict(
        _COMMON,
        ocv_v=(1.917, 1.95, 1.974, 2.022, 2.067, 2.11, 2.148),
        resistance_ohm_ah=0.15,
        charge_efficiency=0.95,
        peukert=1.1,
        absorption_v=2.4,
        float_v=2.27,
        over_voltage_v=2.52,
    ),
    "gel": dict(
        _COMMON,
        ocv_v=(1.92, 1.952, 1.975, 2.022, 2.066, 2.108, 2.146),
        resistance_ohm_ah=0.2,
        charge_efficiency=0.95,
        peukert=1.15,
        absorption_v=2.36,
        float_v=2.27,
        over_voltage_v=2.45,
    ),
    # Weaker acid than a sealed battery's, and so a lower curve.
    "flooded": dict(
        _COMMON,
        ocv_v=(1.922, 1.953, 1.975, 2.017, 2.056, 2.093, 2.13),
        resistance_ohm_ah=0.3,
        polarisation_v=0.0046,
        knee=0.13,
        charge_efficiency=0.9,
        peukert=1.25,
        absorption_v=2.43,
        float_v=2.25,
        over_voltage_v=2.65,
    ),
}
