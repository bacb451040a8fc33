"""The check of a saved SoC, which a board spreads over several samples."""

from leadline.estimators.adaptive.states import SOC
from leadline.sample import Sample
from tests.lib.support import estimator_for, near

RESTED_40_V = 12.13


def saved_at(soc_pct):
    known, fresh = estimator_for("adaptive"), estimator_for("adaptive")
    known.set_soc(soc_pct, trusted=True)
    fresh.restore(known.save())
    return fresh


def rest(estimator, samples, step_ms=1000):
    for _ in range(samples):
        estimator.update(Sample(step_ms, RESTED_40_V, 0.0))


def test_no_quick_sample_bears_more_than_one_part_of_the_check():
    estimator, changes = saved_at(95), []
    rest(estimator, 54)
    for _ in range(6):
        before = list(estimator.tracker.p)
        rest(estimator, 1)
        changes.append((list(estimator.tracker.p) != before, round(estimator.tracker.x[SOC])))
    # The count, its doubt, a search that rules the belief out, and one that replaces it.
    assert changes[1:5] == [(True, 95), (False, 95), (True, 40), (False, 40)]
    assert estimator.estimate.sync_reason == "voltage"


def test_a_spread_check_ends_where_a_whole_one_does():
    for soc_pct in (95, 45):
        spread, whole = saved_at(soc_pct), saved_at(soc_pct)
        rest(spread, 60)
        rest(whole, 1, 55_000)
        assert spread.checked and whole.checked
        near(spread.estimate.soc_pct, whole.estimate.soc_pct, 0.03)
        near(spread.estimate.soc_low_pct, whole.estimate.soc_low_pct, 0.03)


def test_a_soc_that_is_set_during_the_check_stands():
    for samples in (55, 56, 57):
        estimator = saved_at(95)
        rest(estimator, samples)
        estimator.set_soc(80, trusted=True)
        rest(estimator, 5)
        near(estimator.estimate.soc_pct, 80, 0.01)


def test_a_quick_samples_count_is_shown_at_the_next():
    for step_ms, waits in ((1000, True), (5000, True), (11_000, False)):
        estimator, shown = estimator_for("adaptive"), []
        estimator.set_soc(50, trusted=True)
        for _ in range(55_000 // step_ms + 1):
            shown.append(estimator.update(Sample(step_ms, 12.1, -10.0)).soc_pct)
        assert shown[-3] == 50 > shown[-1]
        assert (shown[-2] == 50) == waits


def test_a_voltage_near_the_curves_top_does_not_narrow_the_band():
    def sigma_at(voltage_v):
        estimator = estimator_for("adaptive")
        for _ in range(20):
            estimator.update(Sample(60_000, voltage_v, -2.0))
        return estimator.estimate.soc_pct, estimator.tracker.sigma(SOC)

    (inside_pct, inside_sigma), (top_pct, top_sigma) = sigma_at(12.68), sigma_at(12.8)
    assert inside_pct < 90 < 98 < top_pct
    assert top_sigma > inside_sigma
