"""A question that the file leaves open, with the flags that would settle it."""

import shlex
from collections.abc import Iterable
from typing import Any

from ..errors import BadInput
from .wording import printable

# The value for each of one or more flags, by the name of the flag's parameter.
Answer = dict[str, Any]


class Doubt(BadInput):
    """On a terminal, the user is asked to choose. Elsewhere it is a refusal like any other."""

    def __init__(self, message: str, answers: Iterable[Answer]) -> None:
        super().__init__(message)
        self.answers = list(answers)


def each(flag: str, values: Iterable[Any]) -> list[Answer]:
    return [{flag: value} for value in values]


def as_typed(answer: Answer) -> str:
    words = []
    for flag, value in answer.items():
        text = printable(str(value[0] if isinstance(value, list) else value))
        words.append(f"--{flag.replace('_', '-')} {shlex.quote(text)}")
    return " ".join(words)


def choice_of(cause: str, answers: list[Answer]) -> Doubt:
    """A doubt whose message spells out each answer."""
    return Doubt(f"{cause}; give {' or '.join(map(as_typed, answers))}", answers)
