"""What the linker is told about Leadline, and cannot find out from the source."""

MAIN = "main"

# The lasting modules that these need are in the heap together anyway, so each row is one file.
# A row gets only what no earlier row has: safe mode, for one, must load without the estimator.
TOGETHER = {
    "recovery": ("firmware.supervision.recovery",),
    "guarding": (
        "firmware.startup",
        "firmware.startup.setup",
        "firmware.outputs.relays",
        "firmware.sensors.build",
        "leadline.limits",
    ),
    "node": ("firmware.node", "firmware.startup.resume", "firmware.storage.journal"),
    "online": ("firmware.link",),
}

# The host's commands run code on the board that uses these names.
SERVICE = ("firmware.maintenance.service", "Service")
CALLED_BY_HOST = frozenset({"keep", "read", "scan_i2c", "mount_card", "store", "close", "snapshot"})

# The position of an argument that only the host reads, by the class that takes it.
HOST_ONLY_ARGUMENTS = {("leadline.settings", "Setting"): 2}
