"""Opens a log for a command, and puts each doubt to the user if there is a terminal."""

import sys
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from ..errors import BadInput
from ..terminal.output_file import STANDARD_STREAM
from .doubt import Answer, Doubt, as_typed
from .log import Log
from .options import LogOptions
from .reader import read_log

Found = TypeVar("Found")
_LOG_FLAGS = {field.name for field in fields(LogOptions)}


def open_asking(
    path: Path, options: LogOptions, examine: Callable[..., Found], **flags: Any
) -> tuple[Log, Found]:
    """The log, and `examine(log, **flags)`. An answer holds for this log alone."""
    answers: Answer = {}
    while True:
        try:
            log = read_log(path, options)
            found = examine(log, **flags)
        except Doubt as doubt:
            # A pipe cannot be read a second time.
            rereadable = path != STANDARD_STREAM and path.is_file()
            if not (doubt.answers and rereadable and sys.stdin.isatty() and sys.stderr.isatty()):
                raise
            answer = _ask(doubt)
            answers |= answer
            options = replace(options, **{k: v for k, v in answer.items() if k in _LOG_FLAGS})
            flags |= {k: v for k, v in answer.items() if k not in _LOG_FLAGS}
        else:
            if answers:
                log.notes.append(f"To skip the questions next time, give {as_typed(answers)}.")
            return log, found


def _ask(doubt: Doubt) -> Answer:
    """On standard error, since standard output may be the CSV."""
    choices = {str(number): answer for number, answer in enumerate(doubt.answers, 1)}
    print(f"{doubt}.", file=sys.stderr)
    for number, answer in choices.items():
        print(f"  {number}. {as_typed(answer)}", file=sys.stderr)
    while True:
        print("Type its number, or just Enter to stop: ", end="", file=sys.stderr, flush=True)
        typed = sys.stdin.readline().strip(" .\r\n")
        if not typed:
            raise BadInput("stopped with no answer; nothing was written")
        if typed in choices:
            return choices[typed]
