"""The node's own password, which opens its access point and allows changes on its page."""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

PASSWORD_FILE = "password.txt"
_TITLE = b"leadline-password 1 "
# One keyboard on a phone, and none that a 5 x 7 screen confuses. Twelve of them hold 51 bits.
_LETTERS = "abcdefhjkmnprstuwxyz"
_LENGTH = 12


def new_password(urandom: "Callable[[int], bytes]") -> str:
    password = ""
    while len(password) < _LENGTH:
        # A remainder would favour the first letters.
        if (chance := urandom(1)[0] % 32) < len(_LETTERS):
            password += _LETTERS[chance]
    return password


def password_file(password: str) -> bytes:
    return _TITLE + password.encode() + b"\n"


def password_in(content: bytes) -> str | None:
    """None if the file is damaged."""
    word = content[len(_TITLE) :].strip()
    if content.startswith(_TITLE) and len(word) == _LENGTH and all(97 <= c <= 122 for c in word):
        return word.decode()
    return None
