"""Puts a set of files on the board so that a cut at any point leaves the old set or the new."""

import contextlib
import hashlib
from collections.abc import Callable

from ..build.linking import PACKAGE
from ..errors import Failure
from .board import Board, BoardError, maintenance_source
from .room import Room

# Where the source goes, and where an image went that was not linked.
_SOURCE_FOLDERS = ("firmware", "lib/leadline")
_UPDATE = "update"
_INSTALLER = "installer.py"
_PACK = "pack"
_MARK = b"# An unfinished Leadline update, version 1"
# A host that vanishes leaves the board without protection for this long at most.
_WATCHDOG_S = 120
_INSTALLING_S = 600
# Between two moves of the progress bar.
_STEP_BYTES = 6144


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
    sent = {path: files[path] for unit in [*changed, "main.py"] for path in units[unit]}
    moves = [unit for unit in changed if unit != "main.py"]
    room = Room(board)
    staged = _staged(sent, moves, stale)
    needed_blocks = room.blocks_for(staged)
    if not room.has(needed_blocks) and PACKAGE in moves:
        # The two images do not fit side by side. So the old one makes way for the new, which
        # waits as one file: that takes half the room, since each file has whole blocks to itself.
        image = units[PACKAGE]
        loose = {path: content for path, content in sent.items() if path not in image}
        moves.remove(PACKAGE)
        staged = _staged({_PACK: _packed(image)} | loose, moves, stale)
        growth_blocks = room.blocks_for(image) - room.blocks_under([PACKAGE, *stale])
        needed_blocks = room.blocks_for(staged) + max(0, growth_blocks)
    full = room.too_full(needed_blocks)
    if not room.has(needed_blocks):
        raise full
    try:
        _stage(board, staged, full, show)
    except BaseException:
        # Give the room back. The link may be gone too; then the next flash does it.
        with contextlib.suppress(Failure):
            board.interrupt(soft_reset=False, tries=1)
            board.run(f"remove({_UPDATE!r})", _WATCHDOG_S)
        raise
    board.run(f"os.rename('{_UPDATE}/{_INSTALLER}', 'main.py')")
    _finish(board)
    for unit in changed:
        # What was unpacked has not been read back yet.
        unpacked = unit == PACKAGE and unit not in moves
        if sorted(board.listing(unit)) != sorted(units[unit]) or (
            unpacked and not _holds(board, unit, units[unit])
        ):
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


def _staged(files: dict[str, bytes], moves: list[str], stale: list[str]) -> dict[str, bytes]:
    files = files | {_INSTALLER: _installer(moves, stale)}
    return {f"{_UPDATE}/{path}": content for path, content in files.items()}


def _packed(image: dict[str, bytes]) -> bytes:
    return b"".join(
        f"{path} {len(content)}\n".encode() + content for path, content in image.items()
    )


def _installer(moves: list[str], stale: list[str]) -> bytes:
    ending = (
        f"install({moves!r}, {stale!r})\n"
        "if __name__ == '__main__':\n"
        "    exec(open('main.py').read())\n"
    )
    return b"\n".join([_MARK, maintenance_source("installer").encode(), ending.encode()])


def _finish(board: Board) -> None:
    board.run("exec(open('main.py').read(), {'__name__': 'installer'})", _INSTALLING_S)


def _holds(board: Board, unit: str, wanted: dict[str, bytes]) -> bool:
    sizes = {path: len(content) for path, content in wanted.items()}
    return board.listing(unit) == sizes and all(_matches(board, *file) for file in wanted.items())


def _matches(board: Board, path: str, content: bytes) -> bool:
    return bool(board.value(f"digest({path!r})") == hashlib.sha256(content).hexdigest())


def _stage(
    board: Board, files: dict[str, bytes], full: Failure, show: Callable[[float], None]
) -> None:
    done_bytes, total_bytes = 0, sum(map(len, files.values()))
    try:
        for path in {path.rpartition("/")[0]: path for path in files}.values():
            board.run(f"make_parents({path!r})")
        for path, content in files.items():
            for start in range(0, len(content) or 1, _STEP_BYTES):
                show((done_bytes + start) / total_bytes)
                (board.append if start else board.write)(path, content[start : start + _STEP_BYTES])
            done_bytes += len(content)
            if not _matches(board, path, content):
                raise Failure(
                    f"{path} did not arrive intact. Nothing was changed; try another cable"
                )
    except BoardError as error:
        raise full if error.out_of_space else error from None
