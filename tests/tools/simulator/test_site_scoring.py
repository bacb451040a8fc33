"""The judge of `make sites` fails a node for each harm, and for nothing short of it."""

from types import SimpleNamespace as Fields

import pytest

from tools.simulator.sites import summary
from tools.simulator.sites.population import Site
from tools.simulator.sites.scoring import Judge, Score
from tools.simulator.world.ailing import AilingLeadAcid

SITE = Site("agm", 100, 6, "sound", "mppt", ())


class Staged:
    """A site whose truth and whose node's answers are both set by the test."""

    site, start_s = SITE, 0

    def __init__(self, capacity_ah=100):
        self.plant = Fields(battery=AilingLeadAcid(capacity_ah, 80), time_s=0, temperature_c=25)
        self.plant.charge_connected = self.plant.load_connected = True
        self.plant.available_a = 10
        self.monitor = Fields(protection=Fields(load=Fields(reason="")))
        self.alarms = set()
        self.judge = Judge(self)

    def hold(self, hours, true_pct, error=0, band=3, full=False):
        self.plant.battery.soc_pct = true_pct
        shown = true_pct + error
        low, high = (None, None) if band is None else (shown - band, shown + band)
        self.monitor.estimate = Fields(soc_pct=shown, soc_low_pct=low, soc_high_pct=high, full=full)
        self.plant.time_s += 3600 * hours
        self.judge.watch(round(3600 * hours))
        return self

    def cut(self, true_pct, reason="soc-low"):
        self.plant.load_connected, self.monitor.protection.load.reason = False, reason
        self.hold(1, true_pct)
        self.plant.load_connected = True
        return self.hold(1, true_pct)

    @property
    def score(self):
        return self.judge.score(0)

    @property
    def found(self):
        return list(self.score.found)


def test_the_error_is_a_mean_over_time_from_the_first_full_charge():
    site = Staged().hold(5, 70, error=20)
    assert site.score.error is None
    assert site.hold(1, 100).hold(3, 60, error=-8).score.error == pytest.approx(6)


def test_a_false_claim_of_full_starts_the_scoring():
    assert Staged().hold(1, 85, error=15, full=True).score.error == pytest.approx(15)


def test_the_band_is_judged_from_the_start_and_no_band_holds_nothing():
    site = Staged().hold(1, 70, error=4).hold(1, 70, error=-4).hold(1, 70, band=None)
    assert site.hold(7, 70, error=2).score.in_band == pytest.approx(0.7)


@pytest.mark.parametrize(("true_ah", "harms"), [(86, ["false-replace"]), (82, [])])
def test_replace_battery_is_false_on_a_sound_one(true_ah, harms):
    site = Staged(true_ah)
    site.alarms.add("replace-battery")
    assert site.hold(1, 70).score.harms == harms


def test_an_old_batterys_alarm_is_excused_until_the_new_one_has_had_a_deep_cycle():
    site = Staged(60)
    site.alarms.add("replace-battery")
    site.hold(1, 70).plant.battery = AilingLeadAcid(100, 80)
    assert not site.hold(1, 100).hold(1, 25).found
    assert site.hold(1, 100).found == ["false-replace"]


@pytest.mark.parametrize("contact", ["charge_connected", "load_connected"])
@pytest.mark.parametrize(("apart_h", "harms"), [(0.9, ["chatter"]), (1.1, [])])
def test_chatter_is_over_24_moves_in_any_day(contact, apart_h, harms):
    site = Staged()
    for move in range(60):
        setattr(site.plant, contact, bool(move % 2))
        site.hold(apart_h, 80)
    assert site.score.harms == harms


@pytest.mark.parametrize(
    ("hours", "true_pct", "available_a", "celsius", "harms"),
    [
        (7, 45, 10, 25, ["locked-out"]),
        (5, 45, 10, 25, []),
        (7, 75, 10, 25, []),
        (7, 45, 0, 25, []),
        (7, 45, 10, 50, []),
    ],
)
def test_a_lock_out_keeps_a_source_from_a_battery_that_needs_it(
    hours, true_pct, available_a, celsius, harms
):
    site = Staged()
    site.plant.available_a, site.plant.temperature_c = available_a, celsius
    # Closing now and then does not excuse it.
    for _ in range(hours):
        site.plant.charge_connected = False
        site.hold(0.01, true_pct).hold(1, true_pct).plant.charge_connected = True
        site.hold(0.01, true_pct)
    assert site.score.harms == harms


def test_a_cut_is_early_above_40_once_a_full_and_a_deep_discharge_have_been_seen():
    assert not Staged().hold(1, 25).hold(1, 100).cut(45).found
    assert not Staged().hold(1, 100).hold(1, 25).cut(39).found
    assert Staged().hold(1, 100).hold(1, 25).cut(41).score.harms == ["early-cut"]


def test_a_node_that_always_cuts_early_is_caught_the_second_time():
    assert Staged().hold(1, 100).cut(50).cut(50).score.harms == ["early-cut"]


@pytest.mark.parametrize("reason", ["soc-low", "frost"])
@pytest.mark.parametrize(("true_pct", "harms"), [(50, []), (80, ["early-cut"])])
def test_frost_excuses_a_cut_only_near_freezing(true_pct, harms, reason):
    site = Staged().hold(1, 100).hold(1, 25)
    site.plant.temperature_c = -24
    assert site.cut(true_pct, reason).score.harms == harms


def test_what_no_target_covers_is_still_listed():
    site = Staged().cut(60, "under-voltage")
    site.plant.battery.ice, site.plant.temperature_c = 0.1, 65
    assert site.hold(1, 60).found == ["other-early-cut", "froze", "overheated"]
    assert not site.score.harms


@pytest.mark.parametrize(("celsius", "found"), [(35, ["false-runaway"]), (45, [])])
def test_a_runaway_is_false_if_it_is_raised_on_a_cool_battery(celsius, found):
    site = Staged()
    site.plant.temperature_c = celsius
    site.alarms.add("thermal-runaway")
    site.hold(1, 100).plant.temperature_c = 25
    assert site.hold(1, 100).found == found


@pytest.mark.parametrize(
    ("raised", "found"),
    [("no-load", ["unnoticed-short"]), ("low-battery", ["unnoticed-short"]), ("overcharge", [])],
)
def test_a_short_calls_for_a_telling_alarm_that_was_not_there_before(raised, found):
    site = Staged()
    site.alarms.add("no-load")
    site.hold(1, 80).plant.battery.short_c = 0.1
    site.hold(48, 80).alarms.add(raised)
    assert site.hold(48, 80).found == found


def population(usual, odd_ones=0, **odd):
    fields = {"error": 1.0, "in_band": 0.95, "half_band": 3, "most_moves": 2, **usual}
    return [Score(n, SITE, **(fields | odd if n < odd_ones else fields)) for n in range(100)]


@pytest.mark.parametrize(
    ("scores", "met"),
    [
        (population({"error": 2.0, "in_band": 0.9}), [True, True, True]),
        (population({"error": 2.1}), [False, True, True]),
        (population({"error": None}), [False, True, True]),
        (population({}, 5, error=30, in_band=0.1), [True, True, True]),
        (population({}, 6, error=5.1), [False, True, True]),
        (population({}, 6, in_band=0.89), [True, False, True]),
        (population({}, 1, found={"chatter": 3}), [True, True, False]),
    ],
)
def test_each_target_is_missed_just_past_its_limit(scores, met):
    assert [verdict for verdict, _ in summary.verdicts(scores)] == met


def test_the_table_and_the_findings_name_the_worst_seeds():
    scores = population({})
    scores[17].error, scores[42].in_band, scores[7].found = 9.5, 0.2, {"early-cut": 1}
    cells = [cell.strip() for cell in summary.table(scores)[2].split("|")]
    assert cells[4:6] == ["1.0, 1.0, 9.5 (17)", "95, 95, 20 (42)"]
    assert "early-cut: 7" in summary.findings(scores)
