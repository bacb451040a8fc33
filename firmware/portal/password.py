"""The node's own password, on its flash."""

import os

from firmware.storage import files
from leadline.password import PASSWORD_FILE, new_password, password_file, password_in

TRANSIENT = True


def stored_password() -> str | None:
    return password_in(files.read_bytes(PASSWORD_FILE)) if files.exists(PASSWORD_FILE) else None


def provide_password() -> str:
    """Only with the radio on, since its noise is what makes the chip's numbers random."""
    password = stored_password()
    if password is None:
        password = new_password(os.urandom)
        files.write_bytes(PASSWORD_FILE, password_file(password))
    return password


def is_password(given: str) -> bool:
    """A phone may add a capital or a blank. How long this takes tells nothing of the password."""
    password = stored_password()
    given = given.lower().replace(" ", "").replace("-", "")
    if password is None or len(given) != len(password):
        return False
    return not sum([ord(a) ^ ord(b) for a, b in zip(given, password)])
