"""Reads a profile file on the host, and lays one out for writing."""

import json
import re
from pathlib import Path
from typing import Any

from leadline.config import parse
from leadline.profiles.stored import parse_profile

from ..errors import BadInput
from .config_file import read_for_board


def read_profile(path: Path) -> dict[str, Any]:
    """The `fitted` argument of `make_profile`, once it has passed the board's own check."""
    try:
        return parse_profile(parse(read_for_board(path)))
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise BadInput(f"{path} is not a profile as `leadline fit` writes it: {error}") from None


def profile_text(document: dict[str, Any]) -> str:
    """JSON with one key a line, and each table of numbers on its key's line."""
    text = json.dumps(document, indent=1, allow_nan=False)
    return (
        re.sub(r"\[\n[-+\d\s.,e]+\]", lambda table: json.dumps(json.loads(table[0])), text) + "\n"
    )
