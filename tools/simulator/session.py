"""One simulated installation, with the unchanged firmware booting on it as often as it must."""

from .board import esp32, network, pack, parts
from .board.installation import Installation
from .debugger import viewed
from .drain.meter import DrainMeter
from .scenarios import SCENARIOS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

_BOOT_US = 400_000


class Finished(SystemExit):
    """The script has ended."""


class Session(Installation):
    def __init__(self, job: "dict[str, Any]", runtime: "Any") -> None:
        super().__init__(job, SCENARIOS[job["scenario"]], runtime)
        # Gets each line that the firmware prints.
        self.console: Callable[[str], None] = print
        self.troubles.update({"cloud": self._cloud, "heavy-load": self._heavy_load})
        self.troubles["power-cut"] = lambda cut: (
            self.cut_power(1e9) if cut else self.restore_power()
        )
        self.troubles["boot-button"] = self.press_boot
        # The globals of the running main.py, as a debugger would see them.
        self.main: dict[str, Any] = {}
        self._dark_until_us = 0
        self._failure: Exception | None = None
        runtime.attach(self)
        parts.attach(self)
        pack.attach(self)
        self.network = network.Network(self)
        self.network.attach()
        self.drain = DrainMeter(self)
        self.clock.every(1000, self._pass_second)
        self.clock.set_speed(job["speed"])

    @property
    def node(self) -> "Any":
        """The running firmware's node, or None."""
        return self.view(self.main.get("node"))

    def view(self, value: "Any") -> "Any":
        """One of the firmware's objects, with the source's names even if it has been linked."""
        return viewed(value, self.job["names"]) if self.job["names"] else value

    @property
    def state(self) -> "dict[str, Any]":
        """The firmware's snapshot; empty while it is not running."""
        node = self.node
        return node.snapshot() if node and node.hub.clock.uptime_s else {}

    @property
    def elapsed_s(self) -> float:
        return self.clock.now_us / 1e6

    def cut_power(self, seconds: float) -> None:
        """Cut the board's supply. The plant carries on. Call this last: it does not return."""
        self._dark_until_us = self.clock.now_us + int(seconds * 1e6)
        self.chip.reset(esp32.POWER_ON)

    def is_dark(self) -> bool:
        """Its supply is cut, or a BMS has left the battery's terminals dead."""
        fed = self.config["power"]["regulator"] != "separate"
        dead = fed and getattr(self.plant.battery, "dead", False)
        return dead or self.clock.now_us < self._dark_until_us

    def restore_power(self) -> None:
        self._dark_until_us = 0

    def soon(self, action: "Callable[[], None]", delay_s: float = 0) -> None:
        """From a script, this is the way to do anything that stops the firmware."""
        self.clock.after(int(delay_s * 1e6), action)

    def press_boot(self, pressed: bool) -> None:
        gpio = 9 if self.config["node"]["board"] == "esp32-c3" else 0
        (self.chip.grounded.add if pressed else self.chip.grounded.discard)(gpio)

    def press_ctrl_c(self) -> None:
        """A sleeping UART hears nothing."""
        if not self.chip.asleep:
            raise KeyboardInterrupt

    def run(self, script: "Iterator[float]") -> None:
        """Run until the script ends. It yields how many seconds to let pass before it goes on."""

        def proceed() -> None:
            try:
                self.soon(proceed, next(script))
                return
            except StopIteration:
                pass
            except Exception as failure:
                # Raised here, it would land in the firmware, which is built to swallow errors.
                self._failure = failure
            self.chip.running = False
            raise Finished

        self.soon(proceed)
        try:
            while True:
                self._live_once()
        except Finished:
            pass
        finally:
            self.network.server.close_port()
        if self._failure:
            raise self._failure

    def _live_once(self) -> None:
        try:
            while self.is_dark():
                left_us = self._dark_until_us - self.clock.now_us
                self.clock.idle(left_us if 0 < left_us < 1_000_000 else 1_000_000)
            self.harness.step(0.001)
            self.clock.advance(_BOOT_US)
            self.chip.start()
            try:
                self.runtime.boot(self.main)
            except (Exception, KeyboardInterrupt) as error:
                self.console(self.runtime.traceback(error))
            self.main.pop("node", None)
            while True:
                self.clock.idle(1_000_000)  # at the prompt
        except (esp32.Reset, KeyboardInterrupt):
            pass
        finally:
            self.chip.stopping = False
            self.runtime.halt()
            self.main = {}

    def _pass_second(self) -> None:
        self.drain.settle()
        self.harness.step()
        self.network.server.turn_callers_away()
        if self.chip.running and self.is_dark():
            self.chip.reset(esp32.POWER_ON)

    def _cloud(self, active: bool) -> None:
        self.plant.supply_share = 0.08 if active else 1.0

    def _heavy_load(self, active: bool) -> None:
        rating_a = {"acs712-5": 5}.get(self.config["current"]["sensor"], 20)
        heavy_a = min(0.6 * rating_a, 0.8 * self.config["battery"]["capacity_ah"])
        self.plant.extra_load_a = heavy_a if active else 0.0
