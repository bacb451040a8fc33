from benchmarks.update_cuts import sweep


def test_a_slice_of_the_sweep_of_power_cuts(micropython):
    outcome = sweep("a sound config", stride=9, seed=1, show=lambda share: None)
    assert outcome.failures == []
    assert {"transfer", "trial"} <= {stage.split()[-1] for stage in outcome.cuts}
