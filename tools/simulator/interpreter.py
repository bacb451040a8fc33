"""Finds real MicroPython on the host."""

import sysconfig
from pathlib import Path


def micropython_path() -> Path | None:
    """The pinned interpreter, or None on a platform that has no build of it."""
    path = Path(sysconfig.get_path("scripts"), "micropython")
    return path if path.exists() else None
