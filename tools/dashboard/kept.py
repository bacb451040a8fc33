"""What the dashboard keeps in the user's data folder, where only that user can read it."""

import json
import os
import secrets
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from ..errors import BadInput
from .connection import Broker

_VERSION = 1
_USER = "leadline"
# Easy to type on a phone, with no two signs that look alike. Sixteen of them hold 79 bits.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


def data_folder() -> Path:
    return user_data_path("leadline", appauthor=False)


def login_file() -> Path:
    return data_folder() / "broker-login.json"


def page_password_file() -> Path:
    return data_folder() / "page-password.txt"


def new_password() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))


def write_privately(path: Path, text: str) -> None:
    """Whole or not at all, even if the power fails."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.new")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with open(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(descriptor)
    draft.replace(path)


def built_in_broker() -> Broker | None:
    """Where the built-in broker last ran on this computer, and its login. None if it never has."""
    path = login_file()
    try:
        kept: dict[str, Any] = json.loads(path.read_bytes())
        if kept["version"] > _VERSION:
            raise BadInput(f"a newer Leadline wrote {path}")
        texts = [kept[key] for key in ("host", "user", "password")]
        if not all(isinstance(text, str) and text for text in texts):
            raise ValueError
        return Broker(kept["host"], int(kept["port"]), kept["user"], kept["password"])
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError):
        # A new password, made without a word, would lock every node out.
        raise BadInput(
            f"{path} is damaged. Mend it, or delete it and give each node the new password"
        ) from None


def login_at(host: str, port: int) -> Broker:
    """The kept login, or a new one."""
    kept = built_in_broker()
    return Broker(host, port, *((kept.user, kept.password) if kept else (_USER, new_password())))


def keep_login(broker: Broker) -> bool:
    """True if none was kept before."""
    kept = built_in_broker()
    if broker != kept:
        fields = {key: getattr(broker, key) for key in ("host", "port", "user", "password")}
        write_privately(login_file(), json.dumps({"version": _VERSION} | fields, indent=2) + "\n")
    return kept is None
