"""A slice of `make sites`, from seeds that its report does not use."""

from statistics import median

import pytest

from benchmarks.sites import main
from tools.simulator.sites.families import LEAD_ACID
from tools.simulator.sites.population import TROUBLES, Site, draw_site
from tools.simulator.sites.run import SiteRun
from tools.simulator.sites.scoring import Judge
from tools.simulator.sites.summary import MEDIAN_ERROR_TARGET
from tools.simulator.world.dice import Dice

SITES = {seed: draw_site(Dice(seed).fork().fork()) for seed in range(10_000, 10_500)}


def found(run, days):
    judge = Judge(run)
    for span_s in run.live(days):
        judge.watch(span_s)
    return set(judge.score(0).found)


def test_500_sites_hold_every_trouble_size_and_voltage():
    for trouble in TROUBLES:
        assert sum(trouble in site.troubles for site in SITES.values()) >= 10, trouble
    assert {1.2, 400} <= {site.label_ah for site in SITES.values()}
    assert {site.cells for site in SITES.values()} == {6, 12, 18, 24}


@pytest.mark.slow
def test_a_few_sites_that_have_every_trouble_between_them_come_to_no_harm():
    scores, left = [], set(TROUBLES)
    while left:
        seed = max(SITES, key=lambda seed: len(left.intersection(SITES[seed].troubles)))
        scores.append(LEAD_ACID.score(seed))
        left -= set(SITES[seed].troubles)
    assert not {score.seed: score.harms for score in scores if score.harms}
    assert median(score.error or 0 for score in scores) <= MEDIAN_ERROR_TARGET


def test_it_is_the_frost_floor_that_keeps_a_battery_from_freezing():
    guarded, bare = SiteRun(10_304), SiteRun(10_304)
    protection = bare.monitor.protection
    protection.load.guards.remove(protection.guards["frost"])
    assert (found(guarded, 60), found(bare, 60)) == (set(), {"froze"})


def test_it_is_a_limit_of_half_c_that_locks_out_a_large_charger():
    site = Site("agm", 40, 6, "sound", "oversized", ())
    free, limited = SiteRun(10_003, site), SiteRun(10_003, site)
    guard = limited.monitor.protection.guards["charge_current"]
    guard.set_level, guard.clear_level = 20, 16
    limited.monitor.protection.passed_on_a = 0
    assert not found(free, 15) and "locked-out" in found(limited, 15)


def test_the_report_gives_the_table_and_fails_on_a_missed_target(capsys):
    status = main(["--first", "10000", "--count", "3", "--days", "3"])
    printed = capsys.readouterr().out
    for family in ("lead-acid", "lifepo4"):
        assert f"3 simulated {family} sites from seed 10000" in printed
    assert printed.count("| all ") == 2
    assert status == ("MISSED" in printed)
