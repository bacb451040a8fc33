"""The simulated board and what is wired to it.

`world`, `scenarios`, `board`, `session` and `child` run on MicroPython as well as CPython.
They share no code and no parameter with the firmware's estimators.

It does not model the time that Python takes, the limits of its heap (`make chip` does), 32-bit
floats (the tests of `lib/` do) or acid stratification.
"""
