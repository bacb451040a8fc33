"""Starts the battery monitor."""

from firmware.supervision.recovery import Recovery

with Recovery() as recovery:
    # All else is imported under the watchdog, so that a damaged module counts as a crash.
    if recovery.in_crash_loop:
        from firmware.supervision.safe_mode import run_safe_mode

        run_safe_mode(recovery)
    from firmware.startup import start_node

    node = start_node(recovery)
    node.run()
