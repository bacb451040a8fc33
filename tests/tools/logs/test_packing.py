"""Workbooks, zips and gzips, known by their content."""

import gzip
import io
import zipfile
from datetime import timedelta

import pytest
from openpyxl import Workbook

from tests.tools.logs.made_up import PLAIN, READINGS, START_S, assert_holds, notes, read, refusal
from tools.logs import packing

NAMES = ["Time", "Voltage (V)", "Current (A)"]
ROWS = [NAMES, *([r.at, r.v, r.a] for r in READINGS)]


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_sheet_edited(book, edit):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    return zipped(parts | {name: edit(parts[name].decode())})


BOOK = workbook(Log=ROWS)
ZIP = zipped({"shed.csv": PLAIN})
MAC = {"shed/": "", "__MACOSX/shed/._a.csv": "\0\5\26\7", "shed/.DS_Store": "\0\0\0\1Bud1"}


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Shed battery"], [], ["Voltage", 12, "Capacity", 17], [], *([None, *r] for r in ROWS)],
        [["Date", *NAMES], *([r.at.date(), r.at.time(), r.v, r.a] for r in READINGS)],
        [NAMES, *([f"{r.at:%d.%m.%Y %T}", str(r.v).replace(".", ","), r.a] for r in READINGS)],
        [NAMES, *([r.at, r.v, str(r.a).replace(".", ",")] for r in READINGS)],
    ],
    ids=["dates", "titles", "date and time", "text", "text beside numbers"],
)
def test_a_workbook(tmp_path, rows):
    assert_holds(read(tmp_path, workbook(Log=rows)), start_s=START_S)


@pytest.mark.parametrize(
    "rows",
    [
        [NAMES, *([timedelta(seconds=84_600 + r.s), r.v, r.a] for r in READINGS)],
        [[line] for line in PLAIN.splitlines()],
        [*ROWS[:9], [*ROWS[9], None, 'changed the 5" lead\nhere'], *ROWS[10:]],
    ],
    ids=["durations past a day", "a CSV in one column", "a remark"],
)
def test_odd_sheets(tmp_path, rows):
    assert_holds(read(tmp_path, workbook(Log=rows)))


def test_a_sheet_that_misstates_its_size_is_read_whole(tmp_path):
    assert_holds(read(tmp_path, with_sheet_edited(BOOK, lambda xml: xml.replace("A1:C61", "A1"))))


def test_formulas_give_their_values(tmp_path):
    book = workbook(Log=[NAMES, *([r.at, f"={r.v}*1", r.a] for r in READINGS)])
    assert 'formulas under "Voltage (V)" were saved without' in refusal(tmp_path, book)

    def worked_out(xml):
        for r in READINGS:
            for empty in ("<v />", "<v/>", "<v></v>"):
                xml = xml.replace(f"<f>{r.v}*1</f>{empty}", f"<f>{r.v}*1</f><v>{r.v}</v>")
        return xml

    assert_holds(read(tmp_path, with_sheet_edited(book, worked_out)))


def test_the_sheet_of_readings_is_found_among_others(tmp_path):
    log = read(tmp_path, workbook(Info=[["Tester", "A"]], Steps=ROWS[:2], Record=ROWS, Empty=[]))
    assert_holds(log)
    assert 'Read the sheet "Record"' in notes(log)


def test_two_sheets_of_readings_need_a_flag(tmp_path):
    book = workbook(Shed=ROWS[:40], Boat=ROWS)
    assert '"Shed", "Boat" each hold readings; give --sheet' in refusal(tmp_path, book)
    assert_holds(read(tmp_path, book, sheet="boat"))
    assert len(read(tmp_path, book, sheet="1")) == 39
    assert '"Shed", "Boat"' in refusal(tmp_path, book, sheet="Van")


@pytest.mark.parametrize(
    "content",
    [
        ZIP,
        zipped(MAC | {"shed/a.csv": PLAIN, "README.txt": "Hello", "plot.png": "x"}),
        zipped({"a.xlsx": BOOK, "~$a.xlsx": "lock"}),
        zipped({"a.csv.gz": gzip.compress(PLAIN.encode("utf-16"))}),
        gzip.compress(BOOK),
    ],
    ids=["zip", "with litter", "zipped workbook", "zipped gzip", "gzipped workbook"],
)
def test_one_packed_log(tmp_path, content):
    assert_holds(read(tmp_path, content))


def test_a_zip_of_several_logs_needs_a_flag(tmp_path):
    content = zipped({"logs/may.csv": PLAIN[:300], "logs/june.csv": PLAIN})
    assert '"logs/may.csv", "logs/june.csv"); give --member' in refusal(tmp_path, content)
    assert_holds(read(tmp_path, content, member="june.csv"))


def locked(content):
    at = content.index(b"PK\1\2") + 8
    return content[:at] + b"\1" + content[at + 1 :]


OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
REFUSED = {
    "damaged or cut short": ZIP[:-30],
    "zip or workbook is damaged": ZIP[:60] + bytes(20) + ZIP[80:],
    "the workbook is damaged": with_sheet_edited(BOOK, lambda xml: xml[:-500]),
    "zip is locked": locked(ZIP),
    "workbook is locked": OFFICE + "EncryptedPackage".encode("utf-16-le"),
    "(.xls); save it as .xlsx or CSV": zipped({"a.xls": OFFICE}),
    "(.ods); save it as .xlsx or CSV": zipped({"mimetype": "x", "content.xml": "<a/>"}),
    "holds no log": zipped(MAC),
    "packed in a way that is not read": zipped({"a.csv": PLAIN}, zipfile.ZIP_BZIP2),
    "packed many times": zipped({"a": zipped({"b": zipped({"c": zipped({"d": ZIP})})})}),
    "an archive of a kind": gzip.compress(b"a.csv".ljust(257, b"\0") + b"ustar"),
    "a web page": "<html><table><tr><td>12.6</td></tr></table></html>",
    "none of its sheets": workbook(One=[["Hello"]], Two=[]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(tmp_path, cause):
    assert cause in refusal(tmp_path, REFUSED[cause])


def test_what_unpacks_beyond_reason_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "_LARGE_BYTES", 100_000)
    swollen = PLAIN + "\n" * 2_000_000
    book = with_sheet_edited(BOOK, lambda xml: xml + " " * 2_000_000)
    for content in (zipped({"a.csv": swollen}), gzip.compress(swollen.encode()), book):
        assert "over 200 times its size" in refusal(tmp_path, content)
