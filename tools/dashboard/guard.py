"""Who may see the page, and which requests may change anything."""

import hmac
import ipaddress
import time
from collections import deque
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from ..errors import BadInput

_GUESSES_A_MINUTE = 10
_MOST_WRONG_GUESSES_KEPT = 1000

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def check_exposure(host: str, password: str | None) -> None:
    if not password and not is_loopback(host):
        raise BadInput(
            f"other computers can reach --listen {host}, so the page needs a password. "
            "Add --lan to have one made, set LEADLINE_DASHBOARD_PASSWORD, or give --password-file"
        )


def install(app: Flask, password: str | None) -> None:
    wrong_guesses: deque[tuple[str | None, float]] = deque(maxlen=_MOST_WRONG_GUESSES_KEPT)

    @app.before_request
    def admit() -> None:
        if password:
            _require_password(password, wrong_guesses)
        else:
            _require_loopback_name()
        if request.method not in ("GET", "HEAD"):
            _require_own_page()

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response


def _require_password(password: str, wrong_guesses: deque[tuple[str | None, float]]) -> None:
    """Basic authentication, which browsers and Prometheus both speak. Any user name will do."""
    now_s, address = time.monotonic(), request.remote_addr
    recent = sum(who == address and now_s - when_s < 60 for who, when_s in wrong_guesses.copy())
    if recent >= _GUESSES_A_MINUTE:
        abort(429, "Too many wrong passwords. Try again in a minute.")
    given = request.authorization.password if request.authorization else None
    if given is not None:
        if hmac.compare_digest(given.encode(), password.encode(errors="surrogateescape")):
            return
        wrong_guesses.append((address, now_s))
    challenge = WWWAuthenticate("basic", {"realm": "Leadline", "charset": "UTF-8"})
    raise Unauthorized("This dashboard needs its password.", www_authenticate=challenge)


def _require_loopback_name() -> None:
    """A site that points its own name at 127.0.0.1 (DNS rebinding) still sends that name."""
    try:
        name = urlsplit(f"//{request.headers.get('Host', '')}").hostname
    except ValueError:
        name = None
    if not is_loopback(name or ""):
        abort(403, "Without a password, the dashboard answers only to localhost.")


def _require_own_page() -> None:
    """Another site cannot send JSON without a preflight, which is never granted.

    The browser's own word on where a request comes from is checked as well.
    """
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site is not None:
        foreign = site != "same-origin"
    else:
        foreign = origin is not None and origin.partition("://")[2] != request.headers.get("Host")
    if foreign or request.mimetype != "application/json":
        abort(403, "Only the dashboard's own page may send this, as application/json.")
