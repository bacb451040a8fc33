"""Finds the log inside a .gz, a .zip or a workbook. Files are known by content, not by name."""

import gzip
import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple, cast

from ..errors import BadInput
from .doubt import Doubt, each
from .wording import listed, quoted

PIECE_BYTES = 131_072
_MOST_LAYERS = 3
# A log packs to a twentieth or so. A large file that packs far better is no log.
_LARGE_BYTES, _BEST_RATIO = 200_000_000, 200
_LARGEST_INNER_BYTES = 500_000_000
_GZIP, _OFFICE = b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_SAVE_AS = "save it as .xlsx or CSV"
_UNREAD = {
    rb"SQLite format 3": "a database; export the readings as CSV",
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar": (
        "an archive of a kind that is not read; unpack it, or send a .zip or .gz of the log"
    ),
    rb"%PDF-": "a PDF; export the readings as CSV",
    rb"(\xef\xbb\xbf)?\s*<(\?xml|(?i:!doctype html|html|table))": (
        f"a web page or XML; open it in a spreadsheet and {_SAVE_AS}"
    ),
}
_OTHER_DOCUMENTS = {
    "content.xml": f"an OpenDocument file (.ods); {_SAVE_AS}",
    "xl/workbook.bin": f"a binary workbook (.xlsb); {_SAVE_AS}",
    "Index/Document.iwa": f"a Numbers file; {_SAVE_AS}",
    "word/document.xml": "a Word document; save its table as CSV",
}
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|Thumbs\.db$|desktop\.ini$)", re.I)
_COMPANION = re.compile(
    r"(^|/)(read.?me|licen[cs]e|notes?\.)[^/]*$|\.(png|jpe?g|gif|svg|pdf|md|docx?|html?)$", re.I
)
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    EOFError,
    zlib.error,
    UnicodeDecodeError,
)


class Content(NamedTuple):
    """Text that can be read again and again."""

    stream: IO[bytes]
    # The share of it that has been read.
    progress: Callable[[], float]
    notes: list[str]
    # What a failure to read it is a fault of.
    packing: str = ""
    packed_bytes: int = 0

    def pieces(self) -> Iterator[bytes]:
        with _reading(self.packing):
            self.stream.seek(0)
            while piece := self.stream.read(PIECE_BYTES):
                if self.packing:
                    check_ratio(self.stream.tell(), self.packed_bytes)
                yield piece


def check_ratio(unpacked_bytes: int, packed_bytes: int) -> None:
    if unpacked_bytes > max(_LARGE_BYTES, _BEST_RATIO * packed_bytes):
        raise BadInput(
            f"it unpacks to over {_BEST_RATIO} times its size, as no log does; "
            "if it is one, unpack it first"
        )


def unpacked(
    file: IO[bytes],
    member: str | None,
    sheet: str | None,
    on_progress: Callable[[float], None],
) -> Content:
    content = _plain(file, [])
    for _ in range(_MOST_LAYERS + 1):
        head = next(content.pieces(), b"")
        if head.startswith(_GZIP):
            content = _gunzipped(_on_disk(content), content.notes)
        elif head.startswith(_ZIP_STARTS):
            with _reading("zip"):
                archive = zipfile.ZipFile(_on_disk(content))
            if not _is_workbook(archive):
                content, member = _member(archive, member, content.notes), None
                continue
            from .workbook import sheet_as_text

            text = sheet_as_text(archive, sheet, content.notes, on_progress)
            content, sheet = _plain(text, content.notes), None
        else:
            _check_is_text(head, content)
            for flag, given, kind in (("member", member, "zip"), ("sheet", sheet, "workbook")):
                if given:
                    content.notes.append(f"--{flag} is ignored, for this is no {kind}.")
            return content
    raise BadInput("it is packed many times over; unpack it first")


@contextmanager
def _reading(packing: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError:
        raise BadInput("the zip is packed in a way that is not read; unpack it first") from None
    except (*_DAMAGE, OSError, ValueError) as error:
        if not packing or (isinstance(error, OSError) and error.errno not in (None, 22)):
            raise
        what = "zip or workbook" if packing == "zip" else "gzip data"
        raise BadInput(f"the {what} is damaged or cut short; copy or export it again") from None


def _plain(file: IO[bytes], notes: list[str]) -> Content:
    size = file.seek(0, io.SEEK_END)
    return Content(file, lambda: file.tell() / size, notes)


def _gunzipped(file: IO[bytes], notes: list[str]) -> Content:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    stream = cast(IO[bytes], gzip.GzipFile(fileobj=file, mode="rb"))
    return Content(stream, lambda: file.tell() / size, notes, "gzip", size)


def _on_disk(content: Content) -> IO[bytes]:
    """A zip is read from its end, which packed data cannot be."""
    if not content.packing:
        return content.stream
    file = tempfile.TemporaryFile()  # noqa: SIM115
    for piece in content.pieces():
        file.write(piece)
        if file.tell() > _LARGEST_INNER_BYTES:
            raise BadInput("it holds another archive of over 500 MB; unpack it first")
    return file


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    for name, what in _OTHER_DOCUMENTS.items():
        if name in names:
            raise BadInput(f"this is {what}")
    return "[Content_Types].xml" in names or "xl/workbook.xml" in names


def _member(archive: zipfile.ZipFile, wanted: str | None, notes: list[str]) -> Content:
    files = {
        entry.filename: entry
        for entry in archive.infolist()
        if entry.file_size and not _LITTER.search(entry.filename)
    }
    if not files:
        raise BadInput("the zip holds no log")
    names = [name for name in files if not _COMPANION.search(name)] or list(files)
    if wanted:
        ends = [name for name in files if name.endswith("/" + wanted)]
        found = [wanted] if wanted in files else ends
        if len(found) != 1:
            raise BadInput(f"--member {quoted(wanted)} is not one of {listed(files)}")
        names = found
    if len(names) > 1:
        raise Doubt(
            f"the zip holds {len(names):,} files ({listed(names)}); give --member, or unpack it",
            each("member", names[:30]),
        )
    entry = files[names[0]]
    if entry.flag_bits & 1:
        raise BadInput("the zip is locked with a password; unpack it first")
    check_ratio(entry.file_size, entry.compress_size)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the other methods with no limit on the size of a piece.
        raise BadInput("the zip is packed in a way that is not read; unpack it first")
    notes.append(f"Read {quoted(entry.filename.rpartition('/')[2])} from the zip.")
    with _reading("zip"):
        stream = archive.open(entry)
    size = entry.file_size
    return Content(stream, lambda: stream.tell() / size, notes, "zip", entry.compress_size)


def _check_is_text(head: bytes, content: Content) -> None:
    if head.startswith(_OFFICE):
        mark = "EncryptedPackage".encode("utf-16-le")
        if any(mark in piece for piece in content.pieces()):
            raise BadInput("the workbook is locked with a password; save a copy without one")
        raise BadInput(f"this is an old Excel workbook (.xls); {_SAVE_AS}")
    for start, what in _UNREAD.items():
        if re.match(start, head, re.DOTALL):
            raise BadInput(f"this is {what}")
