"""Puts an update in place for its trial, and the old files back unless the trial ends well.

boot.py runs it while update/trial exists. It imports no firmware, and no update replaces it or
boot.py before its trial is over, so none can break it. Any step can be repeated after a power cut.

In update/, with + for each / of a path:
    trial      the format's version, the starts so far, and the seconds allowed (0 for no limit)
    verdict    "kept", or why not
    new-PATH   what is to be tried
    old-PATH   what it replaces, or nil-PATH if there was nothing
"""

import os
import sys

import machine
from micropython import const

_TRIAL = const("update/trial")
_VERDICT = const("update/verdict")
_NEW_BOOT = const("update/new-boot.py")
_IMAGE = const("linked")
# A power cut is no proof of a fault, but an update may be what makes a weak supply fail.
_MOST_STARTS = const(3)
# Until main.py sets its own.
_WATCHDOG_MS = const(8000)
# The firmware stops it when it keeps the update. The balancer has timer 0.
_TIMER = const(1)

active = 0


def start() -> None:
    global active
    active += 1
    if active > 1:
        return  # the new boot.py is being tried
    try:
        reason = _begin()
    except Exception:
        reason = "bad-boot"
    try:
        if reason:
            undo(reason)
    except OSError:
        # If the files that are now in place do not run, the next start tries again.
        machine.WDT(timeout=_WATCHDOG_MS)
    # Only the deadline's few bytes stay in the heap.
    del sys.modules[__name__]
    globals().clear()


def undo(reason: str) -> None:
    """An earlier verdict stands. The host calls this too."""
    machine.Timer(_TIMER).deinit()
    if _judge(reason) != "kept":
        for name in os.listdir("update"):
            path = name[4:].replace("+", "/")
            if name[:4] in ("old-", "nil-") and path == _IMAGE and _exists(path):
                # Deleting it would take seconds. The firmware does that while it protects.
                os.rename(path, "update/new-" + path)
            if name[:4] == "old-":
                os.rename("update/" + name, path)
            elif name[:4] == "nil-" and _exists(path):
                os.remove(path)
    os.remove(_TRIAL)


def _begin() -> str:
    """Gives why the trial cannot go on, if it cannot."""
    version, starts, allowed_s = map(int, _read(_TRIAL).split())
    if _read(_VERDICT) or (starts and machine.reset_cause() != machine.PWRON_RESET):
        return "crashed"
    if starts >= _MOST_STARTS:
        return "power-cuts"
    _write(_TRIAL, f"{version} {starts + 1} {allowed_s}")
    machine.WDT(timeout=_WATCHDOG_MS)
    for name in os.listdir("update"):
        path = name[4:].replace("+", "/")
        if name[:4] == "new-" and "update/" + name != _NEW_BOOT:
            if path == _IMAGE and _exists(path):
                os.rename(path, "update/old-" + path)
            os.rename("update/" + name, path)
    if allowed_s:
        # For a firmware that feeds the watchdog, but never ends its own trial.
        timer, reset = machine.Timer(_TIMER), machine.reset
        timer.init(mode=timer.ONE_SHOT, period=1000 * allowed_s, callback=lambda _: reset())
    if _exists(_NEW_BOOT):
        exec(_read(_NEW_BOOT), {})
        if active < 2:
            return "bad-boot"  # it would leave the next update with no way back
    return ""


def _judge(reason: str) -> str:
    """Gives the verdict that stands."""
    try:
        if not _read(_VERDICT):
            _write(_VERDICT, reason)
    except OSError:
        pass  # a full flash must not stop the way back
    return _read(_VERDICT)


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def _read(path: str) -> str:
    if not _exists(path):
        return ""
    with open(path) as file:
        return str(file.read())


def _write(path: str, text: str) -> None:
    """LittleFS keeps the old text until the file is closed."""
    with open(path, "w") as file:
        file.write(text)
