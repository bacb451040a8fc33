"""What the linker gives: the files for the board, and the way back from them to the source."""

from dataclasses import dataclass, field
from typing import Any

PACKAGE = "linked"


def is_packed(module_name: str) -> bool:
    """Whether the image keeps this module in a pack, and not in a file of its own."""
    return module_name.isupper()


@dataclass
class Linked:
    # Differs whenever the files do.
    build_id: str = ""
    # The text of main.py and of each bundle, by its path on the board.
    files: dict[str, str] = field(default_factory=dict)
    # By that path, for each line on which a statement starts: its module, function and line.
    origins: dict[str, dict[int, tuple[str, str, int]]] = field(default_factory=dict)
    # By that path, for a file that stays in the heap: the texts that it holds.
    texts: dict[str, set[str]] = field(default_factory=dict)
    # What each attribute that was renamed is called on the board.
    attributes: dict[str, str] = field(default_factory=dict)
    # By `module:name`: each global's module and name on the board, and each constant's value.
    globals: dict[str, tuple[str, str]] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
