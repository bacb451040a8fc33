"""Whether a config that has not come through `flash`, and its trial, fit this board's heap."""

from firmware.startup.chip import has_psram
from firmware.updates.records import TRIAL
from leadline.heap_fit import ROOM_BYTES, fit_problem, live_bytes, uses_radio

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.startup.setup import Setup

# What watches it, and then clears the old files away, on the emulated chip.
_TRIAL_BYTES = 6000


def weigh_trial(setup: "Setup") -> None:
    if has_psram() or not uses_radio(setup.config):
        return
    setup.crowded = live_bytes(setup.config, setup.profile) + _TRIAL_BYTES > ROOM_BYTES
    if TRIAL in setup.update_files and (problem := fit_problem(setup.config, setup.profile)):
        setup.problems.append(("bad-config", problem))
