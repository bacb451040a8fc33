"""What holds for any sequence of samples, commands and restarts."""

import json

from hypothesis import given
from hypothesis import strategies as st

from leadline.estimators import METHODS
from leadline.sample import Sample
from leadline.snapshot import snapshot_of
from tests.lib.bench import Bench

DWELL_S = 60
PLAIN_COMMANDS = "zero_current start_test stop_test new_battery equalise stop_equalising"

json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)
percent = st.floats(0, 100)
commands = st.one_of(
    st.fixed_dictionaries({"command": st.just("set_soc"), "soc_pct": st.just(100) | percent}),
    st.fixed_dictionaries({"command": st.sampled_from(PLAIN_COMMANDS.split())}),
    st.fixed_dictionaries(
        {
            "command": st.just("override"),
            "relay": st.sampled_from(["charge", "load"]),
            "connected": st.booleans(),
            "duration_s": st.integers(0, 86_400),
        }
    ),
    st.fixed_dictionaries(
        {"command": st.just("set_thresholds")},
        optional=dict.fromkeys(
            ["charge_off_pct", "charge_on_pct", "load_off_pct", "load_on_pct"], percent
        ),
    ),
)
amps = st.none() | st.sampled_from([0.0, 3.0, 22.0]) | st.floats(-25, 25)
stretches = st.tuples(
    st.integers(1, 25),
    st.sampled_from([1, 5, 20]),
    st.none() | st.sampled_from([9.5, 10.8, 12.4, 13.6, 14.4, 16.0]) | st.floats(1, 25),
    amps,
    amps,
    st.none() | st.floats(-45, 90),
)


class Watcher:
    """Its own account of how long each limit has been plainly broken."""

    def __init__(self, method):
        self.bench = Bench(estimator={"method": method})
        self.now_s = 0
        self.moved_s = {"charge": -DWELL_S, "load": -DWELL_S}
        self.broken_s = {}

    def restart(self):
        before = [switch.connected for switch in self.bench.monitor.protection.switches]
        self.bench = self.bench.restarted()
        assert [switch.connected for switch in self.bench.monitor.protection.switches] == before
        self.broken_s = {}

    def step(self, step_s, voltage_v, charge_a, load_a, celsius):
        monitor = self.bench.monitor
        before = {switch.name: switch.connected for switch in monitor.protection.switches}
        # A capacity test takes the battery down to its end voltage, and no further.
        floor_v = 9.85 if monitor.test else 10.95
        self.bench.run(step_s, voltage_v, charge_a, load_a, celsius, step_s)
        self.now_s += step_s
        for name, relay, broken, delay_s in (
            ("over-voltage", "charge", voltage_v and voltage_v > 15.9, 5),
            ("under-voltage", "load", voltage_v and voltage_v < floor_v, 60),
            ("charge current", "charge", charge_a and charge_a > 21, 10),
            ("load current", "load", load_a and load_a > 21, 10),
            ("charge hot", "charge", celsius and celsius > 50, 10),
            ("charge cold", "charge", celsius and celsius < -20, 10),
            ("load hot", "load", celsius and celsius > 60, 10),
            ("load cold", "load", celsius and celsius < -30, 10),
        ):
            self.broken_s[name] = self.broken_s.get(name, 0) + step_s if broken else 0
            if self.broken_s[name] >= delay_s:
                assert not getattr(self.bench, relay).connected, name
        for switch in monitor.protection.switches:
            if switch.connected != before[switch.name]:
                for_safety = not switch.connected and switch.fault()
                assert for_safety or self.now_s - self.moved_s[switch.name] >= DWELL_S
                self.moved_s[switch.name] = self.now_s
        estimate = monitor.estimate
        assert 0 <= estimate.soc_pct <= 100
        if estimate.soc_low_pct is not None:
            assert 0 <= estimate.soc_low_pct <= estimate.soc_pct <= estimate.soc_high_pct <= 100


@given(
    st.sampled_from(METHODS),
    st.lists(stretches | stretches | commands | st.just("restart"), max_size=25),
)
def test_protection_holds(method, actions):
    watcher = Watcher(method)
    for action in actions:
        if action == "restart":
            watcher.restart()
        elif isinstance(action, dict):
            watcher.bench.monitor.command(action)
        else:
            for _ in range(action[0]):
                watcher.step(*action[1:])
        monitor = watcher.bench.monitor
        json.dumps([snapshot_of(monitor), monitor.save(), watcher.bench.events], allow_nan=False)


@given(commands, st.data())
def test_any_values_in_a_command_get_an_answer(command, data):
    bench = Bench(100).run(20)
    key = data.draw(st.sampled_from([*command, "rated_hours", "id"]))
    assert isinstance(bench.monitor.command(command | {key: data.draw(json_values)}), str)
    bench.run(2)
    json.dumps([snapshot_of(bench.monitor), bench.events], allow_nan=False)


@given(st.sampled_from(METHODS), st.sampled_from([float("nan"), float("inf"), -float("inf")]))
def test_a_reading_that_is_no_number_reaches_nothing(method, nonsense):
    bench = Bench(estimator={"method": method}).run(70, step_s=10)
    bench.run(20, nonsense, nonsense, nonsense, nonsense).run(70, step_s=10)
    bench.monitor.step(Sample(1000, 12.5, nonsense))
    assert 40 < bench.monitor.estimate.soc_pct < 80
    assert bench.moves() == []
    json.dumps([snapshot_of(bench.monitor), bench.monitor.save()], allow_nan=False)
