"""Lets a script reach into the linked firmware by the names that its source uses."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class View:
    """Stands for one of the firmware's objects. `names` has each attribute's name on the board."""

    def __init__(self, target: "Any", names: dict[str, str]) -> None:
        object.__setattr__(self, "_view_of", (target, names))

    def __getattr__(self, name: str) -> "Any":
        target, names = self._view_of
        return viewed(getattr(target, names.get(name, name)), names)

    def __setattr__(self, name: str, value: "Any") -> None:
        target, names = self._view_of
        # A misspelt or renamed attribute would otherwise be set, and change nothing.
        getattr(target, names.get(name, name))
        setattr(target, names.get(name, name), unviewed(value))

    def __delattr__(self, name: str) -> None:
        target, names = self._view_of
        delattr(target, names.get(name, name))

    def __call__(self, *arguments: "Any", **named: "Any") -> "Any":
        target, names = self._view_of
        return viewed(target(*[unviewed(value) for value in arguments], **named), names)


def viewed(value: "Any", names: dict[str, str]) -> "Any":
    """Plain values, and collections of nothing else, are given as they are."""
    if _is_firmware(value):
        return View(value, names)
    if isinstance(value, (list, tuple)) and any(map(_is_firmware, value)):
        return [viewed(item, names) for item in value]
    if isinstance(value, dict) and any(map(_is_firmware, value.values())):
        return {key: viewed(item, names) for key, item in value.items()}
    return value


def unviewed(value: "Any") -> "Any":
    return value._view_of[0] if isinstance(value, View) else value


def _is_firmware(value: "Any") -> bool:
    return callable(value) or _is_linked(getattr(type(value), "__module__", ""))


def _is_linked(module_name: str) -> bool:
    return module_name.startswith("linked.") or module_name.isupper()
