"""Programs written against release 0.1.0 of the `leadline` package keep working.

names.txt has a line for each public module, constant, class, function and method of that
release, with its arguments. An argument that had a default ends in "=".

The submodules of `settings`, `estimators.adaptive` and `estimators.model` were never offered, and
may change. No other line is ever removed.
"""

import importlib
import inspect
from pathlib import Path

import pytest

LINES = (Path(__file__).parent / "names.txt").read_text().splitlines()
MODULES = sorted({line.partition(":")[0] for line in LINES})


def arguments_of(function):
    parameters = inspect.signature(function).parameters.values()
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return [
        stars.get(p.kind, "") + p.name + ("" if p.default is p.empty else "=") for p in parameters
    ]


def still_takes(released, present):
    """Arguments may gain defaults, and new ones with defaults may follow."""
    kept = [now in (then, then + "=") for then, now in zip(released, present, strict=False)]
    added = [now.endswith("=") or now.startswith("*") for now in present[len(released) :]]
    return len(present) >= len(released) and all(kept + added)


@pytest.mark.parametrize("module", MODULES)
def test_every_released_name_and_argument_is_still_there(module):
    imported = importlib.import_module(module)
    for line in LINES:
        if not line.startswith(module + ":"):
            continue
        path, called, arguments = line.partition(":")[2].rstrip(")").partition("(")
        thing = imported
        for name in path.split("."):
            assert hasattr(thing, name), line
            thing = getattr(thing, name)
        if called:
            assert still_takes(arguments.split(), arguments_of(thing)), line


def test_a_renamed_dropped_or_newly_needed_argument_is_noticed():
    assert still_takes(["a", "b="], ["a=", "b=", "c="])
    for present in (["a", "c="], ["a"], ["a", "b"], ["a", "b=", "c"], ["b=", "a"]):
        assert not still_takes(["a", "b="], present)
