"""Has the board keep a compiled file's long texts in its table of names, as it does short ones.

There a text takes half the room of a string object, and is shared by every file that has it.
The loader looks each constant up in that table, so it is enough to list the text in the file's.
"""

from collections.abc import Iterable

_HEADER_BYTES = 4
_LONGEST_NAME_BYTES = 255


def with_names(compiled: bytes, texts: Iterable[str]) -> bytes:
    """`compiled` is an .mpy file: a header, two counts, the names, then constants and code."""
    name_count, after_count = _read_number(compiled, _HEADER_BYTES)
    _, end = _read_number(compiled, after_count)
    listed = set()
    for _ in range(name_count):
        code, end = _read_number(compiled, end)
        # An odd code stands for one of MicroPython's own names. Any other is twice a length.
        if not code & 1:
            listed.add(compiled[end : end + code // 2])
            end += code // 2 + 1
    wanted = {text.encode() for text in texts} - listed
    added = sorted(name for name in wanted if 0 < len(name) <= _LONGEST_NAME_BYTES)
    entries = b"".join(_number(2 * len(name)) + name + b"\0" for name in added)
    head = compiled[:_HEADER_BYTES] + _number(name_count + len(added))
    return head + compiled[after_count:end] + entries + compiled[end:]


def _read_number(content: bytes, place: int) -> tuple[int, int]:
    """Seven bits a byte, highest first. Gives the number, and the place after it."""
    value = 0
    while content[place] & 0x80:
        value, place = value << 7 | content[place] & 0x7F, place + 1
    return value << 7 | content[place], place + 1


def _number(value: int) -> bytes:
    written = [value & 0x7F]
    while value := value >> 7:
        written.insert(0, value & 0x7F | 0x80)
    return bytes(written)
