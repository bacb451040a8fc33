"""The log's numbered files: which one takes the next rows, and which one goes to make room."""

import os

from firmware.storage import files

_ENOSPC = 28
_FILES = 8
_LARGEST_FILE_KB = 8000
# The smallest that a file can be, on flash or on a card.
_BLOCK_KB = 4
# More than any row.
_TAIL_BYTES = 200


class LogFolder:
    """It leaves `spare_kb` of the flash free, and touches no file that it did not name."""

    def __init__(self, path: str, size_kb: int, spare_kb: int) -> None:
        self._path = path
        self._size_kb = size_kb
        self._spare_kb = spare_kb
        self._file_kb = min(size_kb // _FILES, _LARGEST_FILE_KB)
        # The file that the last rows went to, or 0.
        self._number = 0
        self._room_seen = False

    def look_ahead(self) -> None:
        """Does the slow part of the next `add_rows`: LittleFS reads every file to find its room."""
        self._room_seen = self._has_room()

    def last_time_s(self, header: bytes) -> int | None:
        """Take up the newest file if it is whole and has this header. Gives its last row's time."""
        self._number = self._survey()[1]
        if not self._number:
            return None
        with open(self._name(self._number), "rb") as file:
            same = file.read(len(header)) == header
            file.seek(max(0, file.seek(0, 2) - _TAIL_BYTES))
            rows = file.read().split(b"\n")
        time_s = rows[-2].split(b",")[0] if same and not rows[-1] else b""
        return int(time_s.decode()) if time_s.isdigit() else None

    def add_rows(self, header: bytes, rows: bytes, new_file: bool) -> None:
        try:
            self._append(header, rows, new_file)
        finally:
            self._room_seen = False

    def _append(self, header: bytes, rows: bytes, new_file: bool) -> None:
        if not new_file and self._number:
            name = self._name(self._number)
            if os.stat(name)[6] + len(rows) <= 1024 * self._file_kb:
                try:
                    self._check_room()
                    with open(name, "ab") as file:
                        file.write(rows)
                    return
                except OSError as error:
                    if error.args[0] != _ENOSPC:
                        raise
        self._start_file(header + rows)

    def _start_file(self, content: bytes) -> None:
        self._number = 0
        while True:
            oldest, newest, used_kb = self._survey()
            if used_kb + self._file_kb <= self._size_kb or oldest == newest:
                try:
                    self._check_room()
                    self._create(self._name(newest + 1), content)
                    self._number = newest + 1
                    return
                except OSError as error:
                    # The newest file stays even so: others' files may be what fills the disk.
                    if error.args[0] != _ENOSPC or oldest == newest:
                        raise
            os.remove(self._name(oldest))

    def _create(self, name: str, content: bytes) -> None:
        try:
            with open(name, "wb") as file:
                file.write(content)
        except OSError:
            if files.exists(name):
                os.remove(name)
            raise

    def _check_room(self) -> None:
        if not self._room_seen and not self._has_room():
            raise OSError(_ENOSPC)

    def _has_room(self) -> bool:
        if not self._spare_kb:
            return True
        block_bytes, _, _, free_blocks = os.statvfs("/")[:4]
        return bool(block_bytes * free_blocks >= 1024 * self._spare_kb)

    def _survey(self) -> tuple[int, int, int]:
        """The lowest and highest numbers, 0 with no files, and the kilobytes that all take."""
        if not files.exists(self._path):
            os.mkdir(self._path)
        oldest = newest = blocks = 0
        for entry in os.ilistdir(self._path):
            name = entry[0]
            number = int(name[:8]) if name[:8].isdigit() and name[8:] == ".csv" else 0
            if number:
                oldest, newest = min(oldest or number, number), max(newest, number)
                blocks -= -entry[-1] // (1024 * _BLOCK_KB)
        return oldest, newest, blocks * _BLOCK_KB

    def _name(self, number: int) -> str:
        return f"{self._path}/{number:08d}.csv"
