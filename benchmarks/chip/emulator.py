"""An emulated ESP32 with its flash, its analog inputs and its serial port.

docs/chip.md says what this asks of the emulator.
"""

import contextlib
import json
import mmap
import os
import shlex
import socket
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .cable import Cable, tcp_pair

SSID = "Espressif"
# Where the emulated network has the host's loopback.
HOST_ADDRESS = "10.0.2.2"

_FLASH_BYTES = 4 << 20
_IMAGE_OFFSET = 0x1000
_GPIO_OUT_REGISTER = 0x3FF44004
# The order of the inputs file: ADC1's channels by GPIO, then the ADS1115's.
_INPUTS = (36, 37, 38, 39, 32, 33, 34, 35, "ads0", "ads1", "ads2", "ads3")
_INPUTS_BYTES = 32
# The eFuses of a revision 3 chip, by word, with an ADC reference of 1,107 mV.
_FUSES = {3: 1 << 15, 4: 1 << 8, 5: 1 << 20}
_FUSE_WORDS = 31
# How ESP-IDF turns a count into volts, at 11 dB and with that reference.
_ADC_ZERO_V = 0.142
_ADC_V_PER_COUNT = 1.107 * 3 / 4096
_ADS1115_V_PER_COUNT = 4.096 / 32768


class Emulator:
    """Its flash is a file in `folder`, and lasts from one `running` to the next."""

    def __init__(self, command: str, image: Path, folder: Path) -> None:
        self.psram = "SPIRAM" in image.name
        self._command = shlex.split(command)
        self._folder = folder
        self._cable = Cable()
        self.device = self._cable.device
        folder.mkdir(parents=True, exist_ok=True)
        content = b"\xff" * _IMAGE_OFFSET + image.read_bytes()
        (folder / "flash").write_bytes(content.ljust(_FLASH_BYTES, b"\xff"))
        fuses = [_FUSES.get(word, 0) for word in range(_FUSE_WORDS)]
        (folder / "fuses").write_bytes(struct.pack(f"<{_FUSE_WORDS}I", *fuses))
        (folder / "inputs").write_bytes(bytes(_INPUTS_BYTES))
        with (folder / "inputs").open("r+b") as file:
            self._inputs = mmap.mmap(file.fileno(), _INPUTS_BYTES)

    @contextlib.contextmanager
    def running(self, real_time: bool) -> Iterator[None]:
        """From power-on to a power cut. Unless `real_time`, idle time is skipped."""
        (serial, uart), (control, qmp) = tcp_pair(), socket.socketpair()
        arguments = [
            *("-display", "none"),
            *(("-m", "4M") if self.psram else ()),
            *("-icount", f"shift=3,sleep={'on' if real_time else 'off'}"),
            *("-drive", "file=flash,if=mtd,format=raw"),
            *("-drive", "file=fuses,if=none,format=raw,id=fuses"),
            *("-global", "driver=nvram.esp32.efuse,property=drive,value=fuses"),
            *("-nic", "user,model=esp32_wifi,ipv6=off"),
            *("-chardev", f"socket,id=uart,fd={uart.fileno()}", "-serial", "chardev:uart"),
            *("-chardev", f"socket,id=qmp,fd={qmp.fileno()}", "-mon", "qmp,mode=control"),
        ]
        with uart, qmp, (self._folder / "emulator.log").open("ab") as log:
            process = subprocess.Popen(
                self._command + arguments,
                cwd=self._folder,
                env=os.environ | {"ESP32_INPUTS": str(self._folder / "inputs")},
                pass_fds=(uart.fileno(), qmp.fileno()),
                stdout=log,
                stderr=log,
            )
        self._serial = serial
        self._cable.plug_into(serial)
        try:
            with control, control.makefile("rw") as self._control:
                self._ask("qmp_capabilities")
                yield
        finally:
            process.terminate()
            process.wait()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        self._ask("stop")
        try:
            yield
        finally:
            self._ask("cont")

    def type(self, keys: bytes) -> None:
        self._serial.sendall(keys)

    def console(self) -> str:
        """All that the serial port has sent since power-on."""
        return self._cable.heard.decode(errors="replace")

    def set_volts(self, pin: int | str, volts: float) -> None:
        if isinstance(pin, int):
            count = (volts - _ADC_ZERO_V) / _ADC_V_PER_COUNT
        else:
            count = volts / _ADS1115_V_PER_COUNT
        struct.pack_into("<H", self._inputs, 2 * _INPUTS.index(pin), max(0, round(count)))

    def level(self, gpio: int) -> int:
        line = self._ask("human-monitor-command", f"xp /1wx {_GPIO_OUT_REGISTER:#x}")
        return int(line.split()[-1], 16) >> gpio & 1

    def _ask(self, command: str, line: str = "") -> Any:
        arguments = {"command-line": line} if line else {}
        print(json.dumps({"execute": command, "arguments": arguments}), file=self._control)
        self._control.flush()
        while "return" not in (answer := json.loads(self._control.readline())):
            if "error" in answer:
                raise RuntimeError(f"the emulator refused {command}: {answer['error']}")
        return answer["return"]
