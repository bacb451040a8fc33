"""Prints the mean of a chopped pin, from looks that are taken with the heap locked."""

import sys

import micropython


class Board:
    """Stands in for `time`, and for the pin."""

    now_us = 0

    def read_uv(self):
        self.now_us += 75
        return 1_950_000 if self.now_us % 32_000 < 8000 else 1_250_000

    def ticks_us(self):
        return self.now_us

    def ticks_diff(self, end, start):
        return end - start

    def sleep_us(self, duration_us):
        self.now_us += duration_us


class Machine:
    Pin = int

    class ADC:
        ATTN_11DB = 3

        def __init__(self, pin, atten):
            self.read_uv = board.read_uv


board = Board()
sys.modules["machine"] = Machine
sys.path.insert(0, sys.argv[1])
adc = __import__("adc")
adc.time = board
bank = adc.AdcBank()
volts = bank.open(34)
# The first close look makes room for the follower's fields.
for look in range(20):
    if look == 3:
        micropython.heap_lock()
    board.sleep_us(1000 * (950 + bank.refresh()))
micropython.heap_unlock()
print(volts())
