"""A log file's bytes and lines, in any common encoding, read in pieces of bounded size."""

import codecs
import io
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from ..errors import BadInput
from .packing import PIECE_BYTES, unpacked

LONGEST_LINE = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Digits are the same in all of these, so the right one is the one that yields column names.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "shift_jis", "mac_roman")
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19]")


class Source:
    """Can be read again and again. `on_progress` hears the share read so far."""

    def __init__(
        self,
        path: Path,
        file: IO[bytes],
        on_progress: Callable[[float], None],
        member: str | None = None,
        sheet: str | None = None,
    ) -> None:
        self.on_progress = on_progress
        if not (file.seekable() and path.is_file()):
            stream, file = file, tempfile.TemporaryFile()  # noqa: SIM115
            while piece := stream.read(PIECE_BYTES):
                file.write(piece)
                # A stream may never end, so it is refused as soon as it is plainly no log.
                if len(piece) == PIECE_BYTES and b"\n" not in piece and b"\r" not in piece:
                    raise BadInput(f"a line is over {LONGEST_LINE:,} characters long")
        self.size = file.seek(0, io.SEEK_END)
        self.content = unpacked(file, member, sheet, on_progress)
        self.head = next(self.pieces(), b"")
        if not self.head.strip():
            raise BadInput("the file is empty")

    def pieces(self) -> Iterator[bytes]:
        for piece in self.content.pieces():
            self.on_progress(self.content.progress())
            yield piece

    def encodings(self, given: str | None) -> tuple[str, ...]:
        """Those that the file may be in, the likeliest first."""
        if given:
            try:
                b"\0\0\0\0".decode(given, "replace")
            except (LookupError, ValueError):
                raise BadInput(f"--encoding: there is no text encoding {given!r}") from None
            return (given,)
        for mark, name in _MARKS:
            if self.head.startswith(mark):
                return (name,)
        even, odd = (self.head[n:2000:2].count(0) for n in (0, 1))
        if max(even, odd) > len(self.head[:2000]) / 4 > 4 * min(even, odd):
            return ("utf-16-be" if even > odd else "utf-16-le",)
        if 20 * len(_CONTROL_BYTE.findall(self.head)) > len(self.head):
            raise BadInput("it is not text; export the readings as CSV")
        try:
            codecs.getincrementaldecoder("utf-8")().decode(self.head)
        except UnicodeDecodeError:
            return (*_CODE_PAGES, "utf-8")
        return ("utf-8",)

    def lines(self, encoding: str) -> Iterator[tuple[int, list[str], bool]]:
        """Batches of lines: the first one's number, the lines, and whether the last is unended."""
        characters = codecs.getincrementaldecoder(encoding)("replace")
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        number, rest = 1, ""
        for piece in self.pieces():
            try:
                text = decoder.decode(piece)
            except UnicodeError as error:
                raise BadInput(f"the file is not {encoding} ({error}); give --encoding") from None
            # A power cut leaves NULs on a card, DOS ends with ^Z, joined files keep their BOMs.
            for litter in "\0\x1a\ufeff":
                text = text.replace(litter, "")
            *lines, rest = (rest + text).split("\n")
            for offset, line in enumerate([*lines, rest]):
                if len(line) > LONGEST_LINE:
                    raise BadInput(
                        f"line {number + offset} is over {LONGEST_LINE:,} characters long; "
                        "a log has one short line for each reading"
                    )
            if lines:
                yield number, lines, False
                number += len(lines)
        if rest.strip():
            yield number, [rest], not decoder.getstate()[1] & 1
