"""Lays out the board's file system in a folder, for flashing, simulating and testing."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import leadline

from ..errors import Failure
from .compact import compact
from .libraries import SSD1306, UMQTT, fetch

# MicroPython runs these two only as source.
START_FILES = ("boot.py", "main.py")
_OUR_MODULES = ("firmware/", "lib/leadline/")


def firmware_root() -> Path:
    """Where boot.py, main.py and firmware/ are: inside the wheel, or the checkout's root."""
    here = Path(__file__).resolve().parent.parent
    return here / "board" if (here / "board" / "main.py").exists() else here.parent


def package_files(folder: Path, prefix: str) -> dict[str, Path]:
    return {
        f"{prefix}/{file.relative_to(folder).as_posix()}": file
        for file in sorted(folder.rglob("*.py"))
    }


def lib_files() -> dict[str, Path]:
    return package_files(Path(leadline.__file__).parent, "lib/leadline")


def board_files() -> dict[str, Path]:
    """The source of each path on the board."""
    root = firmware_root()
    return {
        **{name: root / name for name in START_FILES},
        **package_files(root / "firmware", "firmware"),
        **lib_files(),
        **{f"lib/{library.path}": fetch(library) for library in (SSD1306, UMQTT)},
    }


def stage(
    folder: Path,
    files: dict[str, Path] | None = None,
    *,
    compiled: bool = False,
    rewrite: Callable[[str], str] = str,
) -> Path:
    """Write the board's files under `folder`: through `rewrite`, then as .mpy if `compiled`."""
    files = board_files() if files is None else files
    sources = {path: rewrite(file.read_text(encoding="utf-8")) for path, file in files.items()}
    if compiled:
        sources |= compact({p: text for p, text in sources.items() if p.startswith(_OUR_MODULES)})
    for path, text in sources.items():
        target = folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
        if compiled and path not in START_FILES:
            compile_module(target, path)
    return folder


def compile_module(source: Path, board_path: str) -> None:
    """Replace a source file with its .mpy."""
    import mpy_cross

    # Source names and line numbers would stay in the board's heap.
    call = [mpy_cross.mpy_cross, "-O3", "-s", "", str(source)]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Failure(f"mpy-cross could not compile {board_path}: {done.stderr.strip()}")
    source.unlink()
