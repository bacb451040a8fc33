"""The image that is flashed: the linked firmware and its two libraries, compiled, and its page."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from .caching import link_or_recall
from .interning import with_names
from .libraries import LIBRARIES, fetch
from .linking import PACKAGE, Linked, is_packed
from .packing import packs_of
from .page import page_files
from .slimming import slimmed
from .sources import GUARD, START_FILES, compile_module, firmware_root, module_sources


@cache
def linked_firmware() -> Linked:
    libraries = [fetch(library).read_text(encoding="utf-8") for library in LIBRARIES]
    return link_or_recall(module_sources(), libraries)


def traceback_name(path: str) -> str:
    """What a board's traceback gives for this file. The board holds the bare name already."""
    name = Path(path).stem
    # Nearly every traceback passes through one of these, and so names its build.
    return f"{name}@{linked_firmware().build_id}" if name in ("guarding", "node") else name


def image_sources() -> dict[str, str]:
    """The text of each file of the image, by its path on the board, before it is compiled."""
    texts = {name: (firmware_root() / name).read_text("utf-8") for name in ("boot.py", GUARD)}
    for library in LIBRARIES:
        text = fetch(library).read_text(encoding="utf-8")
        texts[f"lib/{library.path}"] = slimmed(text, library.unused) if library.unused else text
    return texts | linked_firmware().files


def compiled_firmware() -> dict[str, bytes]:
    """The content of each file of the image, by its path on the board."""
    return _compiled_code() | page_files()


@cache
def _compiled_code() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:

        def compile_one(path: str, text: str) -> tuple[str, bytes]:
            if path in START_FILES:
                return path, text.encode()
            source = Path(scratch, path.replace("/", "-"))
            source.write_text(text, encoding="utf-8")
            compile_module(source, traceback_name(path))
            texts = linked_firmware().texts.get(path, ())
            compiled = with_names(source.with_suffix(".mpy").read_bytes(), texts)
            return path.removesuffix("py") + "mpy", compiled

        sources = image_sources()
        reader = (firmware_root() / "firmware" / "packed_code.py").read_text(encoding="utf-8")
        sources[f"{PACKAGE}/__init__.py"] += reader
        code = dict(pool.map(lambda file: compile_one(*file), sorted(sources.items())))
    names = [name for path in code if is_packed(name := path.removesuffix(".mpy"))]
    packs = packs_of({name: code.pop(name + ".mpy") for name in names})
    return code | {f"{PACKAGE}/{name}": pack for name, pack in packs.items()}


def write_files(folder: Path, files: dict[str, bytes] | dict[str, str]) -> Path:
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder
