"""`leadline trace`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="What the board printed. Default: standard input."),
    ] = None,
) -> None:
    """Turn a flashed board's traceback into the source's files, lines and names."""
    from ..build.tracebacks import in_source_terms
    from ..terminal.pasted import decode_pasted

    print(in_source_terms(decode_pasted(file.read_bytes() if file else sys.stdin.buffer.read())))
