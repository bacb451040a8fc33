"""Finds the board's source, and lays it out in a folder as plain mpremote would copy it."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import leadline

from ..errors import Failure
from .libraries import LIBRARIES, fetch

# MicroPython runs these two only as source.
START_FILES = ("boot.py", "main.py")
# It undoes a bad update, so it is not linked with the firmware.
GUARD = "rollback.py"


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
        **{name: root / name for name in (*START_FILES, GUARD)},
        **package_files(root / "firmware", "firmware"),
        **lib_files(),
        **{f"lib/{library.path}": fetch(library) for library in LIBRARIES},
    }


def _module_files() -> dict[str, Path]:
    root = firmware_root()
    return (
        {"main.py": root / "main.py"} | package_files(root / "firmware", "firmware") | lib_files()
    )


def module_paths() -> dict[str, str]:
    """The path on the board of main.py and of each module that it may import, by name."""
    return {
        path.removeprefix("lib/")
        .removesuffix(".py")
        .removesuffix("/__init__")
        .replace("/", "."): path
        for path in _module_files()
    }


def module_sources() -> dict[str, str]:
    files = _module_files()
    return {name: files[path].read_text(encoding="utf-8") for name, path in module_paths().items()}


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
    for path, text in sources.items():
        target = folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
        if compiled and path not in START_FILES:
            compile_module(target, path)
    return folder


def compile_module(source: Path, name: str) -> None:
    """Replace a source file with its .mpy. Tracebacks will give `name` for the file."""
    import mpy_cross

    call = [mpy_cross.mpy_cross, "-O1", "-s", name, str(source)]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Failure(f"mpy-cross could not compile {name}: {done.stderr.strip()}")
    source.unlink()
