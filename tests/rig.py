"""The linked firmware on the simulated board, in this process, driven by a script."""

import json

from tools.build.image import linked_firmware
from tools.simulator.cpython_runtime import CPythonRuntime
from tools.simulator.debugger import unviewed
from tools.simulator.prepare import make_job, merged
from tools.simulator.scenarios import SCENARIOS
from tools.simulator.session import Session


class LinkedModule:
    """One of the source's modules, wherever the linker has put its parts."""

    def __init__(self, rig, name):
        vars(self).update(_rig=rig, _name=name)

    def __getattr__(self, name):
        linked, symbol = linked_firmware(), f"{self._name}:{name}"
        if symbol in linked.constants:
            return linked.constants[symbol]
        bundle, short = linked.globals[symbol]
        return self._rig.view(getattr(self._rig.runtime.load(bundle), short))

    def __setattr__(self, name, value):
        bundle, short = linked_firmware().globals[f"{self._name}:{name}"]
        setattr(self._rig.runtime.load(bundle), short, unviewed(value))


def bundle_of(module):
    """The name on the board of a source module's file: the one that lasts, if it has one."""
    linked = linked_firmware()
    found = [
        file for symbol, (file, _) in linked.globals.items() if symbol.startswith(module + ":")
    ]
    return max(found, key=lambda file: file.replace(".", "/") + ".py" in linked.texts)


class Rig(Session):
    """`changes` go on top of the scenario's config. What the firmware prints is kept."""

    def __init__(self, flash, image, changes=None, scenario="solar", **options):
        config = merged(SCENARIOS[scenario].config, changes or {})
        options.setdefault("names", linked_firmware().attributes)
        super().__init__(make_job(flash, image, scenario, config, **options), CPythonRuntime())
        self.files = self.runtime.files
        self.printed = []
        self.console = self.printed.append

    def module(self, name):
        return LinkedModule(self, name)

    def play(self, script):
        """A decorator that runs a generator function as the script, at once."""
        self.run(script())

    def events(self, kind=None, reason=None):
        """Those printed so far, which may lag by five seconds."""
        found = [json.loads(line[6:]) for line in self.printed if line.startswith("event ")]
        return [e for e in found if kind in (None, e["kind"]) and reason in (None, e["reason"])]

    @property
    def alarms(self):
        return set(self.state.get("alarms", "").split(",")) - {""}

    def steady(self, soc_pct=None, supply_a=0.0, load_a=0.0, celsius=25.0):
        """Replace the weather and the loads with constants."""
        if soc_pct is not None:
            self.plant.battery.rest(soc_pct)
        self.plant.supply_a = lambda time_s: supply_a
        self.plant.demand_a = lambda time_s: load_a
        self.plant.air_c = lambda time_s: celsius
        return self

    def settle(self):
        """For `yield from`: boot, and tell the node the true SoC."""
        yield 3
        self.command("set_soc", soc_pct=max(0, self.plant.battery.soc_pct))
        yield 1

    def until(self, condition, within_s, step_s=1):
        """For `yield from`. Fails if the condition does not come true in time."""
        for _ in range(int(within_s / step_s)):
            if condition():
                return
            yield step_s
        assert condition(), f"not within {within_s} s: {self.state}\n{self.printed[-5:]}"

    def power_cycle(self, dark_s=1):
        self.soon(lambda: self.cut_power(dark_s))
        yield dark_s + 3

    def command(self, name, **values):
        """Gives the refusal, or ""."""
        return self.node.monitor.command({"command": name, **values})
