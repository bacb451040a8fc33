"""Puts a set of files on the board so that a cut at any point leaves the old set or the new."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import PurePosixPath

from ..build.linking import PACKAGE
from ..errors import Failure
from .board import Board, BoardError, maintenance_source

# Where the source goes, and where an image went that was not linked.
_SOURCE_FOLDERS = ("firmware", "lib/leadline")
_UPDATE = "update"
_INSTALLER = "installer.py"
_MARK = b"# An unfinished Leadline update, version 1"
# A host that vanishes leaves the board without protection for this long at most.
_WATCHDOG_S = 120
# The node needs room to save its state.
_SPARE_BLOCKS = 8


def mind_watchdog(board: Board) -> None:
    """Feed it with each request. It also restarts a board whose host has vanished."""
    board.run(f"import machine\nfeed = machine.WDT(timeout={1000 * _WATCHDOG_S}).feed")
    board.keep_alive = "feed()"


def is_half_installed(board: Board) -> bool:
    return (board.read("main.py") or b"").startswith(_MARK)


def is_on_trial(board: Board) -> bool:
    """Whether it has yet to keep an update that came with no cable."""
    return bool(board.listing(f"{_UPDATE}/trial"))


def take_over(board: Board) -> None:
    """Get ready to write: finish an earlier update, or clear away what it had sent."""
    mind_watchdog(board)
    board.run(maintenance_source("transfer"))
    board.run(maintenance_source("installer"))
    if is_on_trial(board):
        # Its old files are about to be cleared away.
        board.run("import rollback\nrollback.undo('interrupted')", _WATCHDOG_S)
    if is_half_installed(board):
        _finish(board)
    board.run(f"remove({_UPDATE!r})", _WATCHDOG_S)


def update(board: Board, files: dict[str, bytes], show: Callable[[float], None]) -> int:
    """`files` includes main.py. Gives how many had to be sent."""
    units: dict[str, dict[str, bytes]] = {}
    for path, content in files.items():
        # The image's folder is replaced whole, since its files belong to one build.
        unit = PACKAGE if path.startswith(PACKAGE + "/") else path
        units.setdefault(unit, {})[path] = content
    changed = [unit for unit, wanted in units.items() if not _holds(board, unit, wanted)]
    # MicroPython would import a source file in place of the compiled one.
    twins = [unit.removesuffix("mpy") + "py" for unit in units if unit.endswith(".mpy")]
    stale = [path for path in [*twins, *_SOURCE_FOLDERS] if board.listing(path)]
    if not changed and not stale:
        return 0
    board.run(maintenance_source("tidying") + "\nremount()")
    _remove_unused(board)
    moves = [unit for unit in changed if unit != "main.py"]
    sent = {path: files[path] for unit in [*moves, "main.py"] for path in units[unit]}
    staged = sent | {_INSTALLER: _installer(moves, stale)}
    try:
        _stage(board, {f"{_UPDATE}/{path}": content for path, content in staged.items()}, show)
    except BaseException:
        # Give the room back. The link may be gone too; then the next flash does it.
        with contextlib.suppress(Failure):
            board.interrupt(soft_reset=False, tries=1)
            board.run(f"remove({_UPDATE!r})", _WATCHDOG_S)
        raise
    board.run(f"os.rename('{_UPDATE}/{_INSTALLER}', 'main.py')")
    _finish(board)
    for unit in changed:
        if sorted(board.listing(unit)) != sorted(units[unit]):
            raise Failure(f"{unit} is not as it was sent; the board's flash may be worn")
    board.run(f"tidy({PACKAGE!r})", _WATCHDOG_S)
    return len(sent)


def runs_linked(board: Board) -> bool:
    return f"from {PACKAGE}.".encode() in (board.read("main.py") or b"")


def _remove_unused(board: Board) -> None:
    """One firmware copied over another leaves dead files, and perhaps no room for a third."""
    for folder in _SOURCE_FOLDERS if runs_linked(board) else (PACKAGE,):
        board.run(f"remove({folder!r})", _WATCHDOG_S)
    for folder in _SOURCE_FOLDERS:
        found = board.listing(folder)
        for path in found:
            if path.endswith(".mpy") and path.removesuffix("mpy") + "py" in found:
                board.run(f"remove({path!r})")


def _installer(moves: list[str], stale: list[str]) -> bytes:
    ending = (
        f"install({moves!r}, {stale!r})\n"
        "if __name__ == '__main__':\n"
        "    exec(open('main.py').read())\n"
    )
    return b"\n".join([_MARK, maintenance_source("installer").encode(), ending.encode()])


def _finish(board: Board) -> None:
    board.run("exec(open('main.py').read(), {'__name__': 'installer'})", _WATCHDOG_S)


def _holds(board: Board, unit: str, wanted: dict[str, bytes]) -> bool:
    sizes = {path: len(content) for path, content in wanted.items()}
    return board.listing(unit) == sizes and all(_matches(board, *file) for file in wanted.items())


def _matches(board: Board, path: str, content: bytes) -> bool:
    return bool(board.value(f"digest({path!r})") == hashlib.sha256(content).hexdigest())


def _stage(board: Board, files: dict[str, bytes], show: Callable[[float], None]) -> None:
    block_bytes, _, _, free_blocks = board.value("os.statvfs('/')")[:4]
    folders = {PurePosixPath(path).parent: path for path in files}
    blocks = sum(-(-len(content) // block_bytes) for content in files.values())
    blocks += 2 * len(folders) + _SPARE_BLOCKS
    full = Failure(
        f"the board's flash is too full: the update needs {blocks * block_bytes // 1024} KB "
        f"beside the old firmware, and {free_blocks * block_bytes // 1024} KB is free. Nothing "
        "was changed. Fetch the logs with `leadline pull`, then make room with `mpremote rm`"
    )
    if blocks > free_blocks:
        raise full
    try:
        for path in folders.values():
            board.run(f"make_parents({path!r})")
        for done, (path, content) in enumerate(files.items()):
            show(done / len(files))
            board.write(path, content)
            if not _matches(board, path, content):
                raise Failure(
                    f"{path} did not arrive intact. Nothing was changed; try another cable"
                )
    except BoardError as error:
        raise full if error.out_of_space else error from None
