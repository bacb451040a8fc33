"""Writes a transfer's pieces into update/, and notes how far it has safely come."""

import asyncio

from firmware.updates.desk import desk
from firmware.updates.records import IMAGE, NEW, PROGRESS
from firmware.updates.staging import make_folder

TRANSIENT = True

# LittleFS copies the open file's last block after each.
_PIECES_PER_CHECKPOINT = 32
# The guard, the keys and what the node has stored change only over USB.
_PRIVATE = ("rollback.", "update", "password.txt", "state/", "events/", "backlog/", "log/")


async def take_piece(number: int, content: bytes) -> None:
    """One that is out of turn is ignored: the answer says which is wanted."""
    if number != desk.wanted:
        return
    head, piece = content.split(b"\n", 1)
    path, size, position = head.decode().split(" ")
    if not (int(position) and number % _PIECES_PER_CHECKPOINT):
        if desk.part:
            desk.part.flush()
        with open(PROGRESS, "w") as file:
            file.write(str(number))
        await asyncio.sleep_ms(0)
    if desk.offer and not desk.part:
        make_folder(_staged_path(path).rpartition("/")[0])
        await asyncio.sleep_ms(0)
    if not desk.offer:
        return  # a change from the page has ended the transfer
    if not desk.part:
        # It stays open: LittleFS would erase a block for each piece that was appended.
        desk.part = open(_staged_path(path), "r+b" if int(position) else "wb")  # noqa: SIM115
        desk.part.seek(int(position))
    if desk.part.tell() != int(position):
        raise ValueError
    desk.part.write(piece)
    if int(position) + len(piece) >= int(size):
        part, desk.part = desk.part, None
        part.close()
    desk.wanted = number + 1


def _staged_path(path: str) -> str:
    odd = "+" in path or path == IMAGE or any(name in ("", ".", "..") for name in path.split("/"))
    if odd or any(path.startswith(start) for start in _PRIVATE):
        raise ValueError
    # A folder takes two blocks, so only the image keeps its own.
    return NEW + (path if path.startswith(IMAGE + "/") else path.replace("/", "+"))
