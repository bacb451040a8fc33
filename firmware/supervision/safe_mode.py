"""What runs after a crash loop: the backstops alone, for an hour, before another try.

It loads no estimator, display, link or log, and writes no state, since any of them may be
the cause. Ctrl-C ends it, so the board can be flashed.
"""

import time

import machine

from firmware.supervision.recovery import Recovery, describe

_DURATION_S = 3600


def run_safe_mode(recovery: Recovery) -> None:
    try:
        from firmware.updates.falling_back import fall_back

        fall_back(recovery)
    except Exception:
        pass  # the backstops come first
    print("Leadline is in safe mode after repeated crashes:", recovery.cause or recovery.reason)
    try:
        _protect(recovery)
    except Exception as error:
        print("Safe mode cannot protect; the relays stay as they are:", describe(error))
        for _ in range(_DURATION_S):
            recovery.feed()
            time.sleep(1)
    machine.reset()


def _protect(recovery: Recovery) -> None:
    from firmware.outputs.relays import Relays
    from firmware.sensors.build import make_sensors
    from firmware.startup.user_files import read_setup
    from firmware.storage.state_reader import read_state
    from leadline.limits import make_protection
    from leadline.sample import Estimate

    setup = read_setup()
    if setup.config["node"]["board"] != "esp32":
        from firmware.supervision.pad_holds import release_pads

        release_pads(setup.config)
    relays = Relays(setup.config, setup.profile.lithium)
    if relays.bare:
        relays.drive(False, False)
        raise RuntimeError("a lithium pack stays disconnected")
    sensors = make_sensors(setup)
    protection = make_protection(setup.profile, setup.config)
    saved = read_state([])
    try:
        positions = saved["monitor"]["relays"] if saved else ()
        for switch, position in zip(protection.switches, positions):
            switch.restore(position)
    except (LookupError, TypeError, ValueError):
        pass  # a backstop that had tripped will trip again
    # With no estimate, a SoC between the reconnect levels leaves the backstops to decide.
    estimate = Estimate(setup.profile.capacity_ah)
    estimate.soc_pct = 50
    protection.settings.update(charge_on_pct=70, load_off_pct=20, load_on_pct=40)
    for _ in range(_DURATION_S):
        try:
            sample = sensors.read(1000)
            if sample.charge_a is not None and sample.load_a is not None:
                sample.current_a = sample.charge_a - sample.load_a
            protection.update(sample, estimate)
            relays.drive(protection.charge.connected, protection.load.connected)
        except Exception as error:
            print("A step of safe mode failed:", describe(error))
        recovery.feed()
        time.sleep(1)
