"""Runs the board's files on CPython, with MicroPython's modules in place of the host's."""

import binascii
import builtins
import struct
import traceback
from functools import cache
from pathlib import Path
from types import CodeType
from typing import TYPE_CHECKING, Any

from .board.esp32 import Namespace
from .cpython_asyncio import VirtualAsyncio
from .cpython_files import BoardFiles

if TYPE_CHECKING:
    from .session import Session


@cache
def _compiled(path: Path) -> CodeType:
    return compile(path.read_bytes(), path, "exec", dont_inherit=True)


class _FrameBuffer:
    """As much of `framebuf` as the SSD1306 driver uses."""

    def __init__(self, buffer: bytearray, *layout: int) -> None:
        self._pixels = buffer

    def fill(self, colour: int) -> None:
        self._pixels[:] = (b"\xff" if colour else b"\0") * len(self._pixels)


class _Aes:
    """As much of `cryptolib` as an update uses."""

    def __init__(self, key: bytes, mode: int, iv: bytes) -> None:
        from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

        self.decrypt = Cipher(algorithms.AES(key), {2: modes.CBC}[mode](iv)).decryptor().update


class CPythonRuntime:
    """Each boot imports the firmware afresh, into a table of its own."""

    def attach(self, session: "Session") -> None:
        self._session = session
        self._image = Path(session.job["image"])
        self.files = BoardFiles(Path(session.job["flash"]), session.chip)
        self.asyncio = VirtualAsyncio(session.clock)
        # The running firmware's modules, by name.
        self.modules: dict[str, Any] = {}
        implementation = Namespace(version=(1, 27, 0, ""), _mpy=6)
        self._sys: Any = Namespace(modules=self.modules, path=[], implementation=implementation)
        self._builtins: dict[str, Any] = vars(builtins) | {
            "__import__": self._import,
            # A script that brings its own globals would get the host's `open` and imports.
            "exec": lambda source, scope: exec(source, scope | {"__builtins__": self._builtins}),
            "open": self.files.open,
            "print": lambda *words: session.console(" ".join(map(str, words))),
        }
        memory = session.memory
        session.chip.modules.update(
            asyncio=self.asyncio.module(),
            cryptolib=Namespace(aes=_Aes),
            framebuf=Namespace(FrameBuffer=_FrameBuffer, MONO_VLSB=0),
            gc=Namespace(collect=int, threshold=int, mem_alloc=int, mem_free=memory.mem_free),
            micropython=Namespace(const=lambda value: value),
            os=self.files,
            sys=self._sys,
            ubinascii=binascii,
            ustruct=struct,
        )

    def boot(self, main: dict[str, Any]) -> None:
        self.modules = self._sys.modules = {}
        main.update(__name__="__main__", __builtins__=self._builtins)
        for name in ("boot.py", "main.py"):
            exec(_compiled(self._image / name), main)

    def halt(self) -> None:
        self.asyncio.abandon()

    def traceback(self, error: BaseException) -> str:
        return "".join(traceback.format_exception(error))

    def load(self, name: str) -> Any:
        """A module as the firmware would get it."""
        if name in self._session.chip.modules:
            return self._session.chip.modules[name]
        return self.modules.get(name) or self._load_from_image(name)

    def _import(
        self, name: str, scope: Any = None, local: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        top = name.partition(".")[0]
        if top not in self._session.chip.modules and not self._find(top):
            return builtins.__import__(name, scope, local, names, level)
        module = self.load(name)
        for child in names or ():
            if not hasattr(module, child) and self._find(f"{name}.{child}"):
                self.load(f"{name}.{child}")
        return module if names else self.load(top)

    def _find(self, name: str) -> Path | None:
        return _find_module(self._image, name)

    def _load_from_image(self, name: str) -> Any:
        package, _, child = name.rpartition(".")
        parent = self.load(package) if package else None
        if name in self.modules:
            return self.modules[name]
        path = self._find(name)
        if path is None:
            raise ImportError(f"no module named '{name}'")
        # A real module is slow to deny an attribute, and the firmware asks for one at each step.
        module = self.modules[name] = Namespace(__name__=name, __builtins__=self._builtins)
        source = path / "__init__.py" if path.is_dir() else path
        try:
            if source.exists():
                exec(_compiled(source), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(parent, child, module)
        return module


@cache
def _find_module(image: Path, name: str) -> Path | None:
    for folder in (image, image / "lib"):
        path = folder.joinpath(*name.split("."))
        for candidate in (path, path.with_suffix(".py")):
            if candidate.exists():
                return candidate
    return None
