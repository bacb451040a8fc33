"""JSON as text editors save it, read alike on the host and the board.

MicroPython's own reader skips stray commas and colons, keeps the last of two equal keys and
stops at a byte-order mark. A message here gives a line, never a value, which may be secret.
"""

from leadline.settings import printable

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DEEPEST = 8
_LONGEST_NUMBER = 40
_SPACE = tuple(b" \t\n\r")
_WORD_END = _SPACE + tuple(b",/]}") + (-1,)
_WORDS = {b"true": True, b"false": False, b"null": None}
_ESCAPES = dict(zip(b'"\\/bfnrt', '"\\/\b\f\n\r\t'))
_QUOTE, _COMMA, _COLON, _BACKSLASH = tuple(b'",:\\')


def loads(content: bytes) -> "Any":
    """What the file holds. Raises ValueError."""
    reader = _Reader(_as_utf8(content))
    if reader.peek() < 0:
        raise ValueError("the file is empty; the least that it can hold is {}")
    value = reader.value(0)
    if reader.peek() >= 0:
        raise reader.error("there is more after the closing bracket")
    return value


def _as_utf8(content: bytes) -> bytes:
    if content[:3] == b"\xef\xbb\xbf":
        return content[3:]
    marked = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    if not marked and b"\0" not in content[:2]:
        return content
    high = 0 if content[0] in (0, 0xFE) else 1
    text, first = bytearray(), 0
    for n in range(2 * marked, len(content) - 1, 2):
        unit = content[n + high] << 8 | content[n + 1 - high]
        if not first and 0xD800 <= unit < 0xDC00:
            first = unit
        else:
            text.extend(_character(first, unit).encode())
            first = 0
    if first or len(content) % 2:
        raise ValueError("the file is cut short; save it as UTF-8")
    return bytes(text)


def _character(first: int, unit: int) -> str:
    """From one UTF-16 unit, or from a pair if `first` is not 0."""
    if first and 0xDC00 <= unit < 0xE000:
        return chr(0x10000 + (first - 0xD800 << 10) + unit - 0xDC00)
    if first or 0xD800 <= unit < 0xE000:
        raise ValueError("the file holds half of a character; save it as UTF-8")
    return chr(unit)


def _is_number(word: bytes) -> bool:
    mantissa, marked, exponent = word.lower().partition(b"e")
    whole, point, fraction = mantissa[mantissa[:1] == b"-" :].partition(b".")
    return (
        len(word) <= _LONGEST_NUMBER
        and whole.isdigit()
        and (whole == b"0" or whole[:1] != b"0")
        and (not point or fraction.isdigit())
        and (not marked or exponent[exponent[:1] in (b"+", b"-") :].isdigit())
    )


class _Reader:
    def __init__(self, text: bytes) -> None:
        self.text = text
        self.at = 0

    def error(self, problem: str) -> ValueError:
        ahead = self.text[self.at : self.at + 3]
        if ahead[:1] in (b"/", b"#"):
            problem = "JSON has no comments"
        elif ahead[:1] == b"'" or ahead in (b"\xe2\x80\x9c", b"\xe2\x80\x9d"):
            problem = 'use straight double quotes, "like these"'
        elif ahead[:2] == b"\xc2\xa0":
            problem = "replace the no-break space with a plain one"
        elif not ahead:
            problem = "the file ends before its closing quote or bracket"
        line = self.text[: self.at].count(b"\n") + 1
        return ValueError(f"line {line}: {problem}")

    def byte(self) -> int:
        return self.text[self.at] if self.at < len(self.text) else -1

    def peek(self) -> int:
        while self.byte() in _SPACE:
            self.at += 1
        return self.byte()

    def take(self, wanted: int) -> bool:
        found = self.peek() == wanted
        self.at += found
        return found

    def value(self, depth: int) -> "Any":
        opening = self.peek()
        if opening == _QUOTE:
            return self.string()
        if opening not in (ord("{"), ord("[")):
            return self.word()
        if depth == _DEEPEST:
            raise self.error("the brackets nest too deeply")
        self.at += 1
        closing = opening + 2
        items: Any = {} if opening == ord("{") else []
        while not self.take(closing):
            if items and not self.take(_COMMA):
                raise self.error(f"a comma or a {chr(closing)} is missing before this point")
            if self.peek() == closing:
                raise self.error(f"remove the comma before the {chr(closing)}")
            if isinstance(items, list):
                items.append(self.value(depth + 1))
            else:
                key = self.key(items)
                items[key] = self.value(depth + 1)
        return items

    def key(self, earlier: "dict[str, Any]") -> str:
        if self.peek() != _QUOTE:
            raise self.error("a key in double quotes should come here")
        key = self.string()
        if not self.take(_COLON):
            raise self.error("a colon should follow the key")
        if key in earlier:
            raise self.error(printable(key) + " is given twice; keep one")
        return key

    def word(self) -> "Any":
        start = self.at
        while self.byte() not in _WORD_END:
            self.at += 1
        word = self.text[start : self.at]
        if word in _WORDS:
            return _WORDS[word]
        if _is_number(word):
            return int(word.decode()) if word.lstrip(b"-").isdigit() else float(word.decode())
        self.at = start
        raise self.error(
            'write a plain decimal number (no unit, 0x or NaN), "text", true, false or null'
        )

    def string(self) -> str:
        pieces = []
        start = self.at = self.at + 1
        while True:
            byte = self.byte()
            if byte < 32:
                raise self.error("a closing quote is missing")
            if byte not in (_QUOTE, _BACKSLASH):
                self.at += 1
                continue
            pieces.append(self.decoded(self.text[start : self.at]))
            if byte == _QUOTE:
                self.at += 1
                return "".join(pieces)
            pieces.append(self.escape())
            start = self.at

    def decoded(self, raw: bytes) -> str:
        try:
            text = raw.decode()
            # MicroPython decodes surrogates and overlong forms, which CPython refuses.
            if (
                len(text) == len(raw)
                or raw == "".join([_character(0, ord(c)) for c in text]).encode()
            ):
                return text
        except ValueError:
            pass
        raise self.error("the text is in a Windows code page; save the file as UTF-8")

    def escape(self) -> str:
        self.at += 1
        if self.byte() in _ESCAPES:
            self.at += 1
            return _ESCAPES[self.text[self.at - 1]]
        first, unit = 0, self.unit()
        if 0xD800 <= unit < 0xDC00 and self.byte() == _BACKSLASH:
            self.at += 1
            first, unit = unit, self.unit()
        return _character(first, unit)

    def unit(self) -> int:
        digits = self.text[self.at + 1 : self.at + 5]
        if self.byte() != ord("u") or len(digits) < 4 or digits.lower().strip(b"0123456789abcdef"):
            raise self.error("write a backslash in text as \\\\")
        self.at += 5
        return int(digits.decode(), 16)
