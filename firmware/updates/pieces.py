"""Writes a transfer's pieces into update/, and notes how far it has safely come."""

from firmware.updates.desk import desk
from firmware.updates.records import IMAGE, NEW, PROGRESS
from firmware.updates.staging import make_folder

TRANSIENT = True

# LittleFS copies the open file's last block after each.
_PIECES_PER_CHECKPOINT = 32
# The guard, the keys and what the node has stored change only over USB.
_PRIVATE = "rollback.py rollback.mpy update update-key.json password.txt state events backlog log"


def take_piece(number: int, content: bytes) -> None:
    """One that is out of turn is ignored: the answer says which is wanted."""
    if not desk.offer or desk.is_complete() or number != desk.wanted:
        return
    head, piece = content.split(b"\n", 1)
    path, size, position = head.decode().split(" ")
    if not (int(position) and number % _PIECES_PER_CHECKPOINT):
        if desk.part:
            desk.part.flush()
        with open(PROGRESS, "w") as file:
            file.write(str(number))
    if not desk.part:
        staged = _staged_path(path)
        make_folder(staged.rpartition("/")[0])
        # It stays open: LittleFS would erase a block for each piece that was appended.
        desk.part = open(staged, "r+b" if int(position) else "wb")  # noqa: SIM115
        desk.part.seek(int(position))
    if desk.part.tell() != int(position):
        raise ValueError
    desk.part.write(piece)
    if int(position) + len(piece) >= int(size):
        part, desk.part = desk.part, None
        part.close()
    desk.wanted = number + 1


def _staged_path(path: str) -> str:
    names = path.split("/")
    odd = "+" in path or path == IMAGE or "" in names or "." in names or ".." in names
    if odd or names[0] in _PRIVATE.split():
        raise ValueError
    # A folder takes two blocks, so only the image keeps its own.
    return NEW + (path if path.startswith(IMAGE + "/") else path.replace("/", "+"))
