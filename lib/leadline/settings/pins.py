"""What each of the ESP32's pins can do, and which of them a config uses."""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from leadline.settings import Config, Setting

    # A pin's key, its kind, its value, and whether that differs from the default.
    Use = tuple[str, str, Any, bool]

ADS1115_PINS = ("ads0", "ads1", "ads2", "ads3")
_ADC2 = (0, 2, 4, 12, 13, 14, 15, 25, 26, 27)
_ABSENT = (20, 24, 28, 29, 30, 31)
# The strapping pins that each kind of use would upset, or be upset by, at boot.
_STRAPPING = {
    "output": (0, 2, 5, 12, 15),
    "bus": (0, 2, 12),
    "input": (0, 2, 12),
    "signal": (0, 12),
}
# A module brings these out, and leaves them alone at boot.
_BEST_ANALOG = (32, 33, 34, 35, 36, 39)
_BEST_DIGITAL = (4, 13, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33)


def pins_in_use(config: "Config", sections: "dict[str, tuple[Setting, ...]]") -> "list[Use]":
    found = []
    for name, settings in sections.items():
        for setting in settings:
            value = config[name][setting.key]
            if setting.pin and value is not None and (not setting.used or setting.used(config)):
                for pin in value if setting.many else [value]:
                    key = f"{name}.{setting.key}"
                    found.append((key, setting.pin, pin, value != setting.default))
    return found


def pin_conflicts(uses: "list[Use]") -> "Iterator[str]":
    # Of two keys with one pin, the one that the user has changed takes the blame.
    uses = sorted(uses, key=lambda use: (use[3], use[0]))
    taken = [use[2] for use in uses]
    for n, (key, kind, pin, _) in enumerate(uses):
        problem = "" if pin in ADS1115_PINS else _unfitness(pin, kind)
        if not problem and taken.index(pin) < n:
            problem = "is also " + uses[taken.index(pin)][0]
        if problem:
            best: tuple[Any, ...] = _BEST_ANALOG if kind == "analog" else _BEST_DIGITAL
            label = f"GPIO {pin}"
            if pin in ADS1115_PINS:
                best, label = ADS1115_PINS, pin
            free = ", ".join([str(other) for other in best if other not in taken]) or "none"
            usable = ", ".join([str(other) for other in best])
            yield f"{key}: {label} {problem}. Usable: {usable} (free now: {free})"


def _unfitness(gpio: int, kind: str) -> str:
    if not 0 <= gpio <= 39 or gpio in _ABSENT:
        return "does not exist on the ESP32"
    if 6 <= gpio <= 11:
        return "belongs to the flash chip"
    if gpio in (1, 3):
        return "carries the USB serial port and the REPL"
    if kind == "analog":
        if gpio in _ADC2:
            return "is on ADC2, which fails while Wi-Fi is on"
        return "" if gpio >= 32 else "has no ADC"
    if gpio >= 34 and kind != "input":
        return "is input-only"
    if gpio in _STRAPPING[kind]:
        return "is a strapping pin: it moves at boot, and a pull on it can stop the boot"
    return ""
