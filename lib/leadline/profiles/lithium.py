"""Stock lithium profiles. `leadline.battery.Profile` explains the keys.

`li-ion` is a nickel-rich cylindrical cell and `lipo` a cobalt-oxide pouch. Neither suits LiFePO4.
"""

TRANSIENT = True

_CIRCUIT = {
    "soc_pct": (0.0, 10.0, 20.0, 40.0, 80.0, 100.0),
    "series": (1.6, 1.05, 0.73, 0.65, 0.66, 0.75),
    "charging": (1.1, 0.75, 0.67, 0.65, 0.66, 0.73),
    "fast": (1.0, 0.3, 0.16, 0.14, 0.15, 0.16),
    "slow": (1.2, 0.6, 0.5, 0.5, 0.5, 0.5),
    "fast_s": 4.0,
    "slow_s": 60.0,
    "activation_k": 2500.0,
    "ocv_error_v": 0.02,
    "resistance_error": 0.3,
}

_COMMON = {
    "cells": 3,
    "ocv_soc_pct": (0.0, 2.0, 5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0),
    "charge_efficiency": 1.0,
    "peukert": 1.02,
    "absorption_v": 4.2,
    # Lithium is never floated: from this voltage up, a charge that has tapered is complete.
    "float_v": 4.15,
    "over_voltage_v": 4.25,
    "charge_min_celsius": 0.0,
    "charge_max_celsius": 45.0,
    "discharge_min_celsius": -20.0,
    "discharge_max_celsius": 60.0,
}

PROFILES = {
    "li-ion": dict(
        _COMMON,
        capacity_ah=3.0,
        ocv_v=(2.85, 3.18, 3.3, 3.36, 3.48, 3.55, 3.61, 3.68, 3.78, 3.87, 3.96, 4.07, 4.18),
        resistance_ohm_ah=0.13,
        circuit=dict(_CIRCUIT, surface_s=2500.0, surface_lag_s=450.0),
        end_v=2.75,
        under_voltage_v=2.8,
        charge_limit_c=1.2,
        discharge_limit_c=4.0,
    ),
    "lipo": dict(
        _COMMON,
        capacity_ah=2.2,
        ocv_v=(3.27, 3.48, 3.62, 3.69, 3.73, 3.77, 3.8, 3.84, 3.88, 3.95, 4.02, 4.1, 4.19),
        resistance_ohm_ah=0.0543,
        circuit=dict(_CIRCUIT, surface_s=600.0, surface_lag_s=60.0),
        end_v=3.0,
        under_voltage_v=3.2,
        charge_limit_c=1.5,
        discharge_limit_c=15.0,
    ),
}
