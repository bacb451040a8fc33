"""Where alerts go. An Apprise URL holds a password or a token, so none leaves this module."""

import hashlib
import logging
import os
import re
from http import HTTPStatus
from pathlib import Path
from typing import Any

from ...errors import BadInput
from ..options import read_text

VARIABLE = "LEADLINE_ALERTS"
# Apprise gives up after 4 s, and a slow service would then get the same message at each retry.
_ANSWER_S = 30.0
_HASH_ROUNDS = 20_000
_EXAMPLE = "ntfys://ntfy.sh/YOUR-TOPIC"


class Target:
    def __init__(self, url: str, number: int, place: str) -> None:
        """`place` says where the URL was written, for a message that cannot quote it."""
        import apprise

        _silence_libraries()
        self._url = url
        asset = apprise.AppriseAsset(
            app_id="Leadline",
            app_desc="Leadline",
            # A phone would fetch these from Apprise's own site.
            image_url_mask="",
            image_url_logo="",
            # Either would send from a pool of threads, which Python waits for before it exits.
            async_mode=False,
            service_timeout=0,
        )
        try:
            service: Any = apprise.Apprise.instantiate(url, asset)
        except Exception:
            service = None
        if re.search(r"[\s,;][a-z0-9]+://", url, re.IGNORECASE):
            raise BadInput(f"{place} holds more than one URL. Give each a line of its own")
        if service is None:
            raise BadInput(f"{place} is not an Apprise URL, such as {_EXAMPLE}")
        if str(service.service_name) == "ntfy" and not _names_a_topic(url, service):
            raise BadInput(f"{place} needs a server's name and then a topic, as in {_EXAMPLE}")
        service.socket_read_timeout = max(service.socket_read_timeout, _ANSWER_S)
        self.name = f"{service.service_name} (URL {number})"
        self._apprise = apprise.Apprise(service, asset)

    def key(self, salt: str) -> str:
        """Names this target in the history file, and does not give its URL away."""
        url = self._url.encode(errors="replace")
        return hashlib.pbkdf2_hmac("sha256", url, salt.encode(), _HASH_ROUNDS, 8).hex()

    def send(self, title: str, body: str, tone: str) -> str:
        """Gives why it failed, or "". The tone is info, success, warning or failure."""
        said: list[str] = []
        try:
            sent = self._apprise.notify(
                body,
                title,
                tone,
                body_format="text",
                log_callback=lambda entry, _: said.append(entry.message),
            )
        except Exception as error:
            return f"Apprise failed with {type(error).__name__}"
        return "" if sent else _cause(" ".join(said))


def read_targets(file: Path | None) -> list[Target]:
    """From a file or the environment, never a flag: other users can read a command line."""
    if file and re.match(r"[a-z0-9]{2,}:[/\\]", str(file), re.IGNORECASE):
        raise BadInput("--alerts-file takes a file's name. Write the URL in that file")
    if file:
        lines = enumerate(map(str.strip, read_text(file).splitlines()), 1)
        urls = [(f"line {n} of {file}", url) for n, url in lines if url and url[0] != "#"]
        if not urls:
            raise BadInput(f"{file} holds no URL. Write one on each line, such as {_EXAMPLE}")
    else:
        words = enumerate(os.environ.get(VARIABLE, "").split(), 1)
        urls = [(f"word {n} of {VARIABLE}", url) for n, url in words]
    places = {url.strip("\"'"): place for place, url in urls}
    return [Target(url, number, place) for number, (url, place) in enumerate(places.items(), 1)]


def _silence_libraries() -> None:
    """They quote URLs and topics when they complain."""
    for name in ("apprise", "urllib3"):
        logger = logging.getLogger(name)
        logger.propagate = False
        if not logger.handlers:
            logger.addHandler(logging.NullHandler())


def _names_a_topic(url: str, service: Any) -> bool:
    """Apprise takes a server that it cannot make out for a public topic on ntfy.sh."""
    first = re.split(r"[/?]", url.partition("://")[2])[0].lower()
    path = re.search(r"://[^/?]*/+[^/?]", url)
    meant_a_server = path or re.search(r"[.:@]|^localhost$", first)
    is_misread = service.mode == "cloud" and meant_a_server and first != "ntfy.sh"
    return bool(service.topics) and (not is_misread or "mode=cloud" in url)


def _cause(said: str) -> str:
    """In our own words, since Apprise's may hold a part of the URL."""
    if status := re.search(r"error=([1-5]\d\d)\b", said):
        code = int(status[1])
        phrase = next((f" ({known.phrase})" for known in HTTPStatus if known == code), "")
        return f"the service answered with error {code}{phrase}"
    if re.search(r"connection error|timed out|timeout", said, re.IGNORECASE):
        return "the service could not be reached, did not answer, or refused the login"
    return "the service did not take it; check its URL"
