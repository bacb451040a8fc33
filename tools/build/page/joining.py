"""Joins the page's scripts and styles, and leaves out what only a reader needs."""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
_COMMENT = re.compile(r"^\s*(//[^\n]*|/\*.*?\*/)$", re.MULTILINE | re.DOTALL)


def join_scripts(entry: str, folders: dict[str, Path]) -> str:
    """The module and all that it imports, in one scope. So no two may declare the same name.

    `folders` says where the first part of an import's path leads.
    """
    texts: dict[Path, str] = {}

    def add(specifier: str, beside: Path) -> None:
        first, name = specifier.split("/")
        file = (beside if first == "." else folders[first]) / name
        if file not in texts:
            text = file.read_text(encoding="utf-8")
            for needed in _IMPORT.findall(text):
                add(needed, file.parent)
            texts[file] = re.sub(r"(?m)^export ", "", _IMPORT.sub("", text))

    add(entry, folders["."])
    return _bare("\n".join(texts.values()))


def _bare(script: str) -> str:
    lines = _COMMENT.sub("", script).splitlines()
    return "\n".join(filter(None, map(str.strip, lines)))


def join_styles(files: list[Path]) -> str:
    text = _COMMENT.sub("", "\n".join(file.read_text(encoding="utf-8") for file in files))
    return re.sub(r"\s*([{};,])\s*|(:) ", r"\1\2", text).replace(";}", "}")
