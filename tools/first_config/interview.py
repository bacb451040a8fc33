"""Takes each answer from its flag, from the terminal or from its default."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from leadline.config import VERSION, value_problem

from ..configs.unit_slips import SETTINGS
from ..device.questions import ask
from ..errors import BadInput
from ..terminal.wrapping import print_wrapped
from .explanations import EXPLANATIONS

Value = TypeVar("Value")

# A script that gives only these gets the parts that it always got, since they may be wired.
_FIRST_FLAGS = (
    "name battery cells capacity_ah charger policy sensor shunt_ohm relay_level display log "
    "wifi_ssid broker mqtt_user"
)
_PARTLESS_FLAGS = ("page", "setup_button", "updates")
_CHOICE_FLAGS = {
    "charger": "battery.charger",
    "policy": "protection.policy",
    "sensor": "current.sensor",
    "shunt_side": "current.side",
    "relay_level": "load_relay.active",
    "display": "display.type",
    "log": "log.target",
}


class Interview:
    """Builds `written`. A reader turns an answer's text into its value, or raises BadInput."""

    def __init__(self, flags: dict[str, Any], asking: bool) -> None:
        self.flags = {flag: value for flag, value in flags.items() if value is not None}
        self.asking = asking
        self.written: dict[str, Any] = {"version": VERSION}
        self._unused: set[str] = set()
        # A misspelt flag must not wait until all the questions before it have been answered.
        for flag, dotted in _CHOICE_FLAGS.items():
            if flag in self.flags:
                self.given(flag, partial(one_of, SETTINGS[dotted].choices))
        self._unused = set(self.flags)

    @property
    def picks_parts(self) -> bool:
        newer = set(self.flags) - {*_FIRST_FLAGS.split(), *_PARTLESS_FLAGS}
        return self.asking or bool(newer) or self.get("battery.type") == "lifepo4"

    def unused_flags(self) -> list[str]:
        return sorted(map(_spelt, self._unused))

    def put(self, dotted: str, value: Any) -> None:
        section, key = dotted.split(".")
        whole = isinstance(value, float) and value.is_integer()
        self.written.setdefault(section, {})[key] = int(value) if whole else value

    def get(self, dotted: str) -> Any:
        section, key = dotted.split(".")
        return self.written.get(section, {}).get(key, SETTINGS[dotted].default)

    def given(self, flag: str, read: Callable[[str], Value]) -> Value:
        """The value of a flag that is there."""
        self._unused.discard(flag)
        value = self.flags[flag]
        try:
            return read({True: "yes", False: "no"}[value] if type(value) is bool else str(value))
        except BadInput as error:
            joint = " " if str(error).startswith("must") else ": "
            raise BadInput(f"{_spelt(flag)}{joint}{error}") from None

    def answer(
        self, flag: str, question: str, read: Callable[[str], Value], default: str = ""
    ) -> Value:
        """With no question, only the flag can change the default."""
        if flag in self.flags:
            return self.given(flag, read)
        while self.asking and question:
            text = ask(question, default)
            if text == "?":
                print_wrapped("  " + EXPLANATIONS[flag], hanging=0)
                continue
            try:
                return read(text)
            except BadInput as error:
                words = f"it {error}" if str(error).startswith("must") else str(error)
                print_wrapped(f"  {words[0].upper()}{words[1:]}.", hanging=0)
        return read(default)

    def choose(
        self,
        flag: str,
        question: str,
        choices: Sequence[str],
        default: str,
        vet: Callable[[str], object] = str,
    ) -> str:
        """`vet` raises BadInput for a choice that does not suit the earlier answers."""

        def read(text: str) -> str:
            choice = one_of(choices, text)
            vet(choice)
            return choice

        return self.answer(flag, question and f"{question} ({', '.join(choices)})", read, default)

    def agrees(self, flag: str, question: str, default: bool = False) -> bool:
        return self.choose(flag, question, ("yes", "no"), "yes" if default else "no") == "yes"

    def settle(self, flag: str, dotted: str, question: str, default: str = "") -> Any:
        """Asks for a setting that is a choice or a text, and writes it."""
        setting = SETTINGS[dotted]
        if setting.choices:
            value: Any = self.choose(flag, question, setting.choices, default or setting.default)
        else:
            value = self.answer(flag, question, lambda text: valid(dotted, text or None))
        if value is not None:
            self.put(dotted, value)
        return value

    def password(self, section: str, question: str) -> None:
        dotted = section + ".password"
        variable = f"LEADLINE_{section.upper()}_PASSWORD"
        password = os.environ.get(variable)
        while password is None and self.asking:
            password = ask(question + " (not shown)", secret=True)
            if problem := value_problem(SETTINGS[dotted], password):
                print(f"  It {problem}.")
                password = None
        if password:
            self.put(dotted, password)

    def say(self, text: str) -> None:
        if self.asking:
            print_wrapped(f"  {text}", hanging=0)


def _spelt(flag: str) -> str:
    return "--" + flag.replace("_", "-")


def one_of(choices: Sequence[str], text: str) -> str:
    """A choice's first letters will do."""
    word = text.strip().lower()
    matches = [word] if word in choices else [c for c in choices if c.startswith(word)]
    if len(matches) != 1:
        raise BadInput("must be one of " + ", ".join(choices))
    return matches[0]


def valid(dotted: str, value: Value) -> Value:
    if problem := value_problem(SETTINGS[dotted], value):
        raise BadInput(problem)
    return value
