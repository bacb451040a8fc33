"""The short part of benchmarks/lithium_accuracy.py, and the stock profiles on measured logs."""

import numpy as np
import pytest

from benchmarks import lithium_accuracy as study
from benchmarks.front_ends import FRONT_ENDS
from leadline.estimators import model
from leadline.profiles import make_profile
from leadline.sample import Sample
from tools.configs.profile_file import read_profile


@pytest.fixture(scope="module")
def profile(shared, tmp_path_factory):
    return study.fit(tmp_path_factory.mktemp("fit"))


def test_meets_the_targets_on_the_held_out_drive_cycles(profile):
    assert read_profile(profile)["capacity_ah"] == pytest.approx(2.997, 0.005)
    score = study.mean([study.replay(profile, study.read(name)) for name in study.HELD_OUT])
    assert score.soc_pct <= study.SOC_TARGET_PCT and score.current_a <= study.CURRENT_TARGET_A
    assert score.in_band >= 0.95 and score.half_band_pct < 5
    cold = study.replay(profile, study.read("0C_us06"))
    assert cold.soc_pct < 3 and cold.in_band >= 0.95
    taps = study.through(FRONT_ENDS["ADS1115"], profile, [study.read("25C_us06")], boards=1)
    assert taps.soc_pct <= study.SOC_TARGET_PCT and taps.spread_pct < 1.5


@pytest.mark.parametrize(
    ("name", "size", "most_pct"),
    [("lipo_5450mah_1c", ("lipo", 5.8, 1), 3), ("vrla_17ah_cycles", ("agm", 17, 6), 5)],
)
def test_a_stock_profile_follows_whole_cycles_from_voltage_alone(shared, name, size, most_pct):
    log = np.loadtxt(shared / "logs" / f"{name}.csv", delimiter=",", skiprows=1)[::3]
    estimator = model.create(make_profile(*size), {})
    errors, covered = [], []
    for step_s, (_, volts, _, celsius, true_pct) in zip(
        np.diff(log[:, 0], prepend=0), log.tolist(), strict=True
    ):
        estimate = estimator.update(Sample(round(1000 * step_s), volts, None, celsius))
        errors.append(estimate.soc_pct - true_pct)
        covered.append(estimate.soc_low_pct <= true_pct <= estimate.soc_high_pct)
    assert np.sqrt(np.mean(np.square(errors))) < most_pct and np.mean(covered) > 0.95
