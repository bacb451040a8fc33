"""The node's own page, packed into one file that the board sends as it stands."""

import gzip
import json
from functools import cache
from pathlib import Path
from urllib.parse import quote

from ..sources import firmware_root
from .joining import join_scripts, join_styles
from .words import words

PAGE_FILE = "page.html.gz"

_DASHBOARD = Path(__file__).parents[2] / "dashboard" / "static"


def page_files() -> dict[str, bytes]:
    """By their paths on the board."""
    # With no date in it, an unchanged page is not sent to the board again.
    return {PAGE_FILE: gzip.compress(page_html().encode(), mtime=0)}


@cache
def page_html() -> str:
    static = firmware_root() / "firmware" / "page" / "static"
    # A "<" in a text could end the script's element.
    declared = json.dumps(words(), separators=(",", ":"), ensure_ascii=False).replace("<", r"\x3c")
    folders = {".": static / "js", "dashboard": _DASHBOARD / "js"}
    logo = _one_line(_DASHBOARD / "logo.svg").replace('"', "'")
    parts = {
        "{logo}": "data:image/svg+xml," + quote(logo, safe=" '=/:"),
        "{styles}": join_styles(sorted((static / "css").glob("*.css"))),
        "{script}": f"const WORDS={declared};{join_scripts('./main.js', folders)}",
    }
    text = _one_line(static / "index.html")
    for mark, part in parts.items():
        text = text.replace(mark, part)
    return text


def _one_line(file: Path) -> str:
    return "".join(line.strip() for line in file.read_text(encoding="utf-8").splitlines())
