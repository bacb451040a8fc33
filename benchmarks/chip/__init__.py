"""`make chip`: the flashed firmware on an official MicroPython image, under emulation."""
