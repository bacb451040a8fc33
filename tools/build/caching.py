"""Keeps the last few results of the linker in the user's cache, since each takes seconds."""

import contextlib
import hashlib
import os
import pickle
import sys
from pathlib import Path

from . import linking
from .libraries import cache_folder

_KEPT = 8


def link_or_recall(sources: dict[str, str], libraries: list[str]) -> linking.Linked:
    linker = [file.read_bytes() for file in sorted(Path(linking.__file__).parent.glob("*.py"))]
    inputs = repr((sources, libraries, linker, sys.version))
    file = cache_folder() / f"linked-{hashlib.sha256(inputs.encode()).hexdigest()[:32]}"
    with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
        return linking.Linked(**pickle.loads(file.read_bytes()))
    linked = linking.link(sources, libraries)
    with contextlib.suppress(OSError):
        for old in sorted(file.parent.glob("linked-*"), key=os.path.getmtime)[:-_KEPT]:
            old.unlink()
        partial = file.with_suffix(f".{os.getpid()}")
        partial.write_bytes(pickle.dumps(vars(linked)))
        partial.replace(file)
    return linked
