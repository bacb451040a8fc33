import pytest

from leadline.catalogue.index import RELAY_REASONS
from tools.simulator.board.clock import Clock
from tools.simulator.board.hd44780 import Hd44780

SMALL, LARGE = {"display": {"type": "lcd1602"}}, {"display": {"type": "lcd2004"}}
PLAINER = {"soc-low": ("LOW BATTERY", "LOW BAT"), "soc-high": ("CHARGED",)}


def shown(rig):
    return rig.display.screen()["lines"]


def last_rows(rig, seconds):
    seen = []
    for _ in range(seconds // 2):
        yield 2
        seen.append(shown(rig)[-1].strip())
    return seen


def agrees(rig):
    soc, volts, amps = shown(rig)[0].split()
    return (
        float(soc[:-1]) == pytest.approx(rig.state["soc_pct"], abs=1.5)
        and float(volts[:-1]) == pytest.approx(rig.state["voltage_v"], abs=0.15)
        and float(amps[:-1]) == pytest.approx(rig.state["current_a"], abs=0.3)
    )


def test_the_large_screen_shows_readings_relays_and_why(make_rig):
    rig = make_rig(LARGE).steady(15, load_a=3)

    @rig.play
    def script():
        yield from rig.settle()
        yield from rig.until(lambda: not rig.plant.load_connected, within_s=120)
        yield 4
        assert agrees(rig)
        assert shown(rig)[1:3] == ["CHG  ON             ", "LOAD OFF LOW BATTERY"]
        assert set((yield from last_rows(rig, 4))) == {"!LOW BATTERY", "25C"}
        assert not rig.display.violations


def test_the_small_screen_gives_every_other_turn_to_trouble(make_rig):
    rig = make_rig({"display": {"type": "lcd1602", "address": 0x3F}}).steady(15, load_a=3)

    @rig.play
    def script():
        yield from rig.settle()
        yield from rig.until(lambda: not rig.plant.load_connected, within_s=120)
        rig.chip.modules["onewire"].probes[4].connected = False
        yield 25
        rig.node.hub.link = "no-broker"
        rows = yield from last_rows(rig, 24)
        troubles = {"LOAD OFF LOW BAT", "!LOW BATTERY", "!TEMP MISSING"}
        assert troubles in (set(rows[::2]), set(rows[1::2]))
        assert {"CHG ON  LOAD OFF", "NO BROKER"} <= set(rows)
        assert agrees(rig)
        assert not rig.display.violations


@pytest.mark.parametrize(("width", "rows"), [(16, 2), (20, 4)])
def test_every_reason_fits_whole_and_distinct(make_rig, width, rows):
    rig = make_rig(LARGE).steady(60)

    @rig.play
    def script():
        yield 5
        lines = rig.module("firmware.displays.lcd").lines
        texts = set()
        never_off = ("no-relay", "soc-fallen", "soc-recovered")
        for reason in never_off[1:]:
            state = rig.state | {"load_connected": 1, "load_reason": reason}
            assert not any("SOC" in row for row in lines(state, 0, width, rows))
        reasons = {name: entry for name, entry in RELAY_REASONS.items() if name not in never_off}
        for reason, entry in reasons.items():
            state = rig.state | {"load_connected": 0, "load_reason": reason}
            text = next(row for row in lines(state, 0, width, rows) if " OFF " in row)
            whole = PLAINER.get(reason) or (reason.upper().replace("-", " "), *entry.screen)
            assert text.removeprefix("LOAD OFF ") == next(t for t in whole if len(t) <= width - 9)
            texts.add(text)
        assert len(texts) == len(reasons)


@pytest.mark.parametrize(
    ("width", "rows", "cells"),
    [(20, 4, {"3.71 3.80 -.-- 4.20"}), (16, 2, {"1:3.71V 2:3.80V", "3:-.--V 4:4.20V"})],
)
def test_a_pack_shows_its_cells_and_its_balancing(make_rig, width, rows, cells):
    rig = make_rig(LARGE).steady(60)

    @rig.play
    def script():
        yield 5
        lines = rig.module("firmware.displays.lcd").lines
        state = rig.state | {"cell1_v": 3.712, "cell2_v": 3.8, "cell3_v": None, "cell4_v": 4.2}
        state["balancing"] = "4>3,3>2,2>1"
        pages = {lines(state, turn, width, rows)[-1] for turn in range(12)}
        assert cells | {"BAL 4>3,3>2,2>1"} <= pages


def test_a_screen_that_lost_power_for_a_moment_comes_back_at_once(make_rig):
    rig = make_rig(SMALL).steady(60, load_a=3)

    @rig.play
    def script():
        yield 9
        rig.display.power_on()
        assert not "".join(shown(rig)).strip()
        yield 3
        assert agrees(rig)
        assert not rig.display.violations


def test_a_screen_out_of_step_is_put_right(make_rig):
    rig = make_rig(LARGE).steady(60, load_a=3)

    @rig.play
    def script():
        yield 9
        rig.display.strobe(0x00, rig.clock.now_us)
        rig.steady(load_a=12)
        yield 10
        assert "-12A" not in shown(rig)[0]
        yield 300
        assert agrees(rig)
        assert shown(rig)[2] == "LOAD ON             "


def test_a_missing_screen_is_reported_and_taken_up_later(make_rig):
    rig = make_rig(LARGE).steady(60, load_a=3)
    del rig.chip.i2c_chips[0x27]

    @rig.play
    def script():
        yield 10
        assert rig.alarms == {"display-failed"}
        rig.chip.i2c_chips[0x27] = rig.display
        yield from rig.until(lambda: not rig.alarms, within_s=100)
        assert agrees(rig)


def test_no_transfer_holds_the_bus_for_more_than_a_row(make_rig):
    rig = make_rig(LARGE).steady(60, load_a=3)
    sizes, write = [], rig.display.write
    rig.display.write = lambda data: sizes.append(len(data)) or write(data)

    @rig.play
    def script():
        yield 5
        assert max(sizes) == 81
        sizes.clear()
        yield 60
        assert sum(sizes) < 30 * 100, "only what changed is sent"


def test_the_simulated_controller_drops_what_comes_too_soon():
    lcd = Hd44780(Clock(), lambda: 22, 16, 2)
    lcd.write(bytes((0x38, 0x3C, 0x38)))
    assert lcd.violations == {"written while busy", "bus too fast"}
