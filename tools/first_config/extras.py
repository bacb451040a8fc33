"""Asks about the board and its optional parts, and finds pins for those that have no default."""

from typing import Any

from leadline.access_point import C3_BOOT_GPIO
from leadline.config import declared
from leadline.settings.pins import ADS1115_PINS, chip_named, pins_in_use

from ..configs.unit_slips import SETTINGS
from ..errors import BadInput
from .battery import Site
from .interview import Interview, one_of

_BOARD_NAMES = {"wroom": "esp32", "wrover": "esp32", "s3": "esp32-s3", "c3": "esp32-c3"}
# An ordinary node takes a twentieth of this each day.
_SMALL_WH = 400
_LEAST_BANK_V = 24
# The second coil's pin in the examples and their diagrams.
_RESET_PINS = {"charge_relay": 18, "load_relay": 19}
# It must be high at boot, so little else can use it.
_C3_SPARE_BUS_PIN = 2


def describe_board(interview: Interview) -> None:
    boards = SETTINGS["node.board"].choices

    def read(text: str) -> str:
        name = text.lower().removeprefix("esp32").strip(" -_")
        return _BOARD_NAMES.get(name) or one_of(boards, text)

    board = interview.answer("board", f"The board's chip ({', '.join(boards)})", read, boards[0])
    if board != boards[0]:
        interview.put("node.board", board)


def is_frugal(interview: Interview, site: Site) -> bool:
    small = site.volts * site.profile.capacity_ah < _SMALL_WH
    question = "The node's own drain matters on so small a battery. Build the frugal one?"
    frugal = interview.agrees("frugal", question if small else "")
    if frugal:
        interview.put("power.regulator", "low-quiescent")
        interview.put("power.sleep", "always")
        interview.put("display.led_pin", None)
    return frugal


def describe_extras(interview: Interview, site: Site, frugal: bool, latching: list[str]) -> None:
    halves = site.volts >= _LEAST_BANK_V and site.profile.cells % 2 == 0
    question = "Is it batteries in series, with a wire to their midpoint?"
    midpoint = halves and interview.agrees("midpoint", question)
    screen = "none" if frugal else ""
    interview.settle("display", "display.type", "" if frugal else "Display", screen)
    for name in latching:
        pin = _free_pin(interview, "output", _RESET_PINS[name])
        if pin is None:
            # The light is all that can be spared.
            interview.put("display.led_pin", None)
            pin = _free_pin(interview, "output")
        if pin is None:
            interview.say(f"No pin is left for a second coil, so {name} cannot be a latching one.")
            del interview.written[name]["contact"], interview.written[name]["coil_w"]
        else:
            interview.put(name + ".reset_pin", pin)
    if midpoint:
        # The chip's own ADC is out by about as much as a failing battery.
        interview.put("midpoint.pin", ADS1115_PINS[0])
    _describe_log(interview)


def _describe_log(interview: Interview) -> None:
    def put(target: str) -> None:
        interview.written["log"] = {"target": target}
        if target == "sd" and not _move_the_cards_pins(interview):
            raise BadInput("this board has too few pins left for a card")

    choices = SETTINGS["log.target"].choices
    interview.choose("log", "Keep a CSV log on", choices, "none", put)


def _move_the_cards_pins(interview: Interview) -> bool:
    for key, kind, pin, _ in _uses(interview):
        if key.startswith("log.") and [use[2] for use in _uses(interview)].count(pin) > 1:
            if (free := _free_pin(interview, kind)) is None:
                return False
            interview.put(key, free)
    return True


def free_the_boot_pin(interview: Interview) -> bool:
    """A C3's I2C clock is on BOOT's pin. False if it has nowhere else to go."""
    taken = [use[2] for use in _uses(interview)]
    if interview.get("node.board") != "esp32-c3" or C3_BOOT_GPIO not in taken:
        return True
    pin = _free_pin(interview, "bus") if _C3_SPARE_BUS_PIN in taken else _C3_SPARE_BUS_PIN
    if pin is not None:
        interview.put("i2c.scl_pin", pin)
    return pin is not None


def _uses(interview: Interview) -> list[tuple[str, str, Any, bool]]:
    config: dict[str, dict[str, Any]] = {}
    for name, settings in declared().items():
        config[name] = {}
        for setting in settings:
            given = interview.written.get(name, {})
            config[name][setting.key] = given.get(setting.key, setting.default_in(config))
    return pins_in_use(config, declared())


def _free_pin(interview: Interview, kind: str, wanted: int | None = None) -> int | None:
    chip, taken = chip_named(interview.get("node.board")), [use[2] for use in _uses(interview)]
    free = [pin for pin in chip.best_digital if pin not in taken and not chip.unfitness(pin, kind)]
    return wanted if wanted in free else next(iter(free), None)
