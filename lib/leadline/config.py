"""Checks a config against the declared settings and fills in their defaults."""

from leadline.profiles import battery_named, make_profile
from leadline.settings import MODULES, Setting, printable
from leadline.settings.groups import CHECKING, DECLARING
from leadline.settings.pins import ADS1115_PINS, pin_conflicts, pins_in_use

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from leadline.battery import Profile
    from leadline.settings import Config as Config
    from leadline.settings import Group

    # Given a profile's file name and the battery's type: its values, or None if unusable.
    ProfileReader = Callable[[str, str], dict[str, Any] | None]
    # Is told the key and the name of each other file that must stand beside config.json.
    FileChecker = Callable[[str, str], object]

VERSION = 1
# The board holds the whole file in its heap.
LARGEST_BYTES = 16_384
_KIND_NAMES = {
    int: "a whole number, without quotes",
    float: "a number, without quotes",
    str: "text in double quotes",
    bool: "true or false, without quotes",
}
_OWN_FILES = ("config.", "calibration.json", "state-", "outputs.txt", "events.", "password.txt")
_PLAIN_NAME = (
    ": give the plain name of a file beside config.json, and not one of the firmware's own"
)


class ConfigError(ValueError):
    """Holds one line for each problem, which starts with its key."""

    def __init__(self, problems: list[str]) -> None:
        super().__init__("; ".join(problems))
        self.problems = problems


def modules(names: tuple[str, ...] = MODULES) -> "Iterator[Any]":
    """Each settings module in turn, for the host."""
    for name in names:
        yield __import__("leadline.settings." + name, None, None, ["GROUP"])


def declared() -> dict[str, tuple[Setting, ...]]:
    """The settings of each section, for the host."""
    return {name: settings for group in DECLARING for name, settings in group().sections.items()}


def findings(module: "Any", function: str, *arguments: "Any") -> list[str]:
    """For the host: what a settings module yields from its function of this name, if any."""
    return list(getattr(module, function)(*arguments)) if hasattr(module, function) else []


def parse(content: bytes) -> "Any":
    """What a config file's bytes hold, in any of Notepad's Unicode forms. Raises ValueError."""
    if len(content) > LARGEST_BYTES:
        raise ValueError(f"the file is over {LARGEST_BYTES} bytes, too large for the board")
    from leadline.strict_json import loads

    return loads(content)


def resolve(
    written: "Any",
    read_profile: "ProfileReader | None" = None,
    check_file: "FileChecker | None" = None,
    make_room: "Callable[[], object]" = lambda: None,
) -> "Config":
    """Every setting's value, from what a config file holds. Raises ConfigError.

    `make_room` is called before each group of settings loads, so the board can drop the last.
    """
    if not isinstance(written, dict):
        raise ConfigError(["the config must be a JSON object, in { }"])
    version = written.get("version", VERSION)
    if isinstance(version, str):
        raise ConfigError([f"version: must be {VERSION}, without quotes"])
    if version != VERSION or version is True:
        raise ConfigError([f"version: this Leadline reads only version {VERSION}"])
    config: Config = {}
    problems: list[str] = []
    comparable = True
    for group in DECLARING:
        make_room()
        for name, settings in group().sections.items():
            config[name] = {}
            comparable &= _fill(config, name, settings, written.get(name, {}), problems)
    unknown = [name for name in written if name not in config and name != "version"]
    problems = [printable(name) + ": no such section" for name in unknown] + problems
    if comparable:
        if config["battery"]["type"] == "lifepo4":
            from leadline.settings.lifepo4 import settle_defaults

            settle_defaults(config, written)
        profile = _profile(config["battery"], read_profile, problems)
        named = [problem.split(":")[0] for problem in problems]
        conflicts = _conflicts(config, profile, check_file, make_room)
        problems += [line for line in conflicts if line.split(":")[0] not in named]
    if problems:
        raise ConfigError(problems)
    return config


def group_problems(group: "Group", written: "dict[str, Any]", config: "Config") -> list[str]:
    """As much of `resolve` as a running node has room for. `config` has what else `group` reads."""
    problems: list[str] = []
    for name, settings in group.sections.items():
        config[name] = {}
        _fill(config, name, settings, written.get(name, {}), problems)
    return problems or list(group.conflicts(config))


def _fill(
    config: "Config",
    name: str,
    settings: tuple[Setting, ...],
    given: "Any",
    problems: list[str],
) -> bool:
    """False if a wrong value leaves the parts or the battery unknown, and so any conflict."""
    if not isinstance(given, dict):
        problems.append(name + ": must be an object, in { }")
        return False
    values, comparable = config[name], True
    for setting in settings:
        default = setting.default_in(config)
        value = given.get(setting.key, default)
        # JSON does not tell 12.0 from 12, and some programs write the first.
        if setting.kind is int and isinstance(value, float) and abs(value) < 1e7 and not value % 1:
            value = int(value)
        if name == "battery" and setting.key == "type" and isinstance(value, str):
            value = battery_named(value)
        problem = value_problem(setting, value)
        values[setting.key] = default if problem else value
        if problem:
            problems.append(f"{name}.{setting.key}: {problem}")
            comparable &= not (setting.choices or setting.many or setting.key == "cells")
    problems += [f"{name}.{printable(key)}: no such setting" for key in given if key not in values]
    return comparable


def _profile(
    battery: "dict[str, Any]", read: "ProfileReader | None", problems: list[str]
) -> "Profile | None":
    """None if the battery's size is in a file that could not be read."""
    name, fitted = battery["profile"], None
    if name is not None:
        if not _is_plain_name(name):
            problems.append("battery.profile" + _PLAIN_NAME)
        elif read:
            fitted = read(name, battery["type"])
        if fitted is None and battery["cells"] is None:
            return None
    return make_profile(battery["type"], battery["capacity_ah"], battery["cells"], fitted)


def _conflicts(
    config: "Config",
    profile: "Profile | None",
    check_file: "FileChecker | None",
    make_room: "Callable[[], object]",
) -> list[str]:
    found: list[str] = []
    uses = []
    for load_group in CHECKING:
        make_room()
        group = load_group()
        uses += pins_in_use(config, group.sections)
        found.extend(group.conflicts(config))
        if profile:
            found.extend(group.battery_conflicts(config, profile))
        for key in group.files(config):
            section, setting = key.split(".")
            name = config[section][setting]
            if name is not None and not _is_plain_name(name):
                found.append(key + _PLAIN_NAME)
            elif name is not None and check_file:
                check_file(key, name)
    return list(pin_conflicts(uses, config["node"]["board"])) + found


def _is_plain_name(name: str) -> bool:
    stem, _, suffix = name.rpartition(".")
    return (
        bool(stem)
        and suffix not in ("", "py", "mpy", "new")
        and not any(name.startswith(own) for own in _OWN_FILES)
        and not any(c < " " or c in "/\\:" for c in name)
    )


def value_problem(setting: Setting, value: "Any") -> str:
    """What is wrong with this value, or "". It never quotes the value, which may be secret."""
    if value is None and setting.optional:
        return ""
    if not setting.many:
        return _item_problem(setting, value)
    if not isinstance(value, list):
        return "must be a list, in [ ]"
    problem = max([_item_problem(setting, item) for item in value] + [""])
    return problem and "each item " + problem


def _item_problem(setting: Setting, value: "Any") -> str:
    kind = type(value)
    if setting.choices:
        if value in setting.choices and kind is type(setting.choices[0]):
            return ""
        return "must be one of " + ", ".join([str(choice) for choice in setting.choices])
    if setting.pin == "analog" and kind is not int:
        return "" if value in ADS1115_PINS else 'must be a GPIO number, or "ads0" to "ads3"'
    if kind is not setting.kind and not (setting.kind is float and kind is int):
        return "must be " + _KIND_NAMES[setting.kind]
    if setting.limits:
        low, high = setting.limits
        if isinstance(value, str):
            return "" if low <= len(value) <= high else f"must be {low} to {high} characters long"
        if not low <= value <= high:
            return f"must be from {low} to {high} {setting.unit}".rstrip()
    elif kind is float and not -1e30 < value < 1e30:
        return "must be a finite number"
    return ""
