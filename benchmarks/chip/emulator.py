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
from .chips import chip_of

SSID = "Espressif"
# Where the emulated network has the host's loopback.
HOST_ADDRESS = "10.0.2.2"

_FLASH_BYTES = 4 << 20
# The inputs file has ADC1's eight channels, and then these: each one's word, and its step.
_I2C_INPUTS = {f"ads{n}": (8 + n, 4.096 / 32768) for n in range(4)}
_I2C_INPUTS |= {"shunt": (12, 2.5e-6), "bus": (13, 1.5625e-3)}
_INPUTS_BYTES = 32


class Emulator:
    """Its flash is a file in `folder`, and lasts from one `running` to the next."""

    def __init__(self, image: Path, folder: Path) -> None:
        self.psram = "SPIRAM" in image.name
        self.chip = chip = chip_of(image)
        self._command = shlex.split(os.environ[chip.command_variable])
        self._folder = folder
        self._cable = Cable()
        self.device = self._cable.device
        folder.mkdir(parents=True, exist_ok=True)
        content = b"\xff" * chip.image_offset + image.read_bytes()
        (folder / "flash").write_bytes(content.ljust(_FLASH_BYTES, b"\xff"))
        fuses = [chip.fuses.get(word, 0) for word in range(chip.fuse_words)]
        (folder / "fuses").write_bytes(struct.pack(f"<{chip.fuse_words}I", *fuses))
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
            *("-global", f"driver=nvram.{self.chip.device}.efuse,property=drive,value=fuses"),
            *("-nic", f"user,model={self.chip.device}_wifi,ipv6=off"),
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

    def forward(self, port: int) -> int:
        """Gives a port on loopback that leads to this one of the board's."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            outer: int = free.getsockname()[1]
        if refusal := self._ask(
            "human-monitor-command", f"hostfwd_add tcp:127.0.0.1:{outer}-:{port}"
        ):
            raise RuntimeError(f"the emulator forwards no port: {refusal}")
        return outer

    def type(self, keys: bytes) -> None:
        self._serial.sendall(keys)

    def console(self) -> str:
        """All that the serial port has sent since power-on."""
        return self._cable.heard.decode(errors="replace")

    def set_volts(self, pin: int | str, volts: float) -> None:
        if isinstance(pin, int):
            word = self.chip.adc_gpios.index(pin)
            count = max(0.0, volts - self.chip.adc_zero_v) / self.chip.adc_v_per_count
        else:
            word, step_v = _I2C_INPUTS[pin]
            count = volts / step_v
        struct.pack_into("<H", self._inputs, 2 * word, round(count) & 0xFFFF)

    def level(self, gpio: int) -> int:
        line = self._ask("human-monitor-command", f"xp /1wx {self.chip.gpio_out_register:#x}")
        return int(line.split()[-1], 16) >> gpio & 1

    def _ask(self, command: str, line: str = "") -> Any:
        arguments = {"command-line": line} if line else {}
        print(json.dumps({"execute": command, "arguments": arguments}), file=self._control)
        self._control.flush()
        while "return" not in (answer := json.loads(self._control.readline())):
            if "error" in answer:
                raise RuntimeError(f"the emulator refused {command}: {answer['error']}")
        return answer["return"]
