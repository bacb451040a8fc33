"""Puts the relays back as they last stood and the balancer off, before anything else loads.

outputs.txt holds its format's version, then GPIO=level pairs. On an S3 or a C3 the version ends
in the chip's name, since one chip's relay pins are another's flash. This file imports no firmware,
so that it works whatever state the rest is in. While an update is on trial, it runs its guard.
"""

from machine import Pin

try:
    with open("outputs.txt") as outputs:
        words = outputs.read().split()
    # Each chip is known by the GPIOs that it has.
    try:
        word = "1-c3"
        Pin(39)
        word = "1"
        Pin(46)
        word = "1-s3"
    except ValueError:
        pass
    if words[0] == word:
        for word in words[1:]:
            gpio, level = word.split("=")
            Pin(int(gpio), Pin.OUT, value=int(level))
except (OSError, ValueError, IndexError):
    pass  # main.py sets them within two seconds

try:
    # Opened to write, so that LittleFS finishes any rename that a power cut broke off.
    open("update/trial", "r+").close()
    __import__("rollback").start()
except Exception:
    pass  # there is no trial; and if this file raised, main.py would not run
