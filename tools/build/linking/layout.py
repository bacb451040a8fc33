"""What the linker is told about Leadline, and cannot find out from the source."""

MAIN = "main"

# The lasting modules that these need are in the heap together anyway, so each row is one file.
# A row gets only what no earlier row has: safe mode, for one, must load without the estimator.
TOGETHER = {
    "recovery": ("firmware.supervision.recovery", "firmware.startup"),
    "guarding": (
        "firmware.startup.user_files",
        "firmware.outputs.relays",
        "firmware.sensors.build",
        "firmware.bus",
        "leadline.limits",
    ),
    "node": (
        "firmware.node",
        "firmware.startup.resume",
        "firmware.storage.journal",
        "leadline.estimators.base",
    ),
    "kalman": ("leadline.estimators.kalman",),
    "lead_acid": ("leadline.estimators.adaptive.lead_acid",),
    "plateau": ("leadline.estimators.plateau.estimator", "leadline.estimators.plateau.hypothesis"),
    "top_charge": ("leadline.top_charge",),
    "drop_in": ("leadline.drop_in",),
    "display": ("firmware.displays", "firmware.displays.wording"),
    "radio": ("firmware.link.radio", "firmware.link.time_server"),
    "online": ("firmware.link", "firmware.link.mqtt.connection"),
    "page": ("firmware.page", "firmware.page.visits", "firmware.portal.watch"),
}
# The rows whose constructors, and what else only transient code calls, leave the heap with it.
BUILT_ONCE = ("guarding", "node")

# Methods that seldom run, and that no backstop needs. Each is read from flash when it is called,
# with all that only it calls. That takes some 30 ms.
PAGED = (
    "firmware.displays.lcd:Screen.show",
    "firmware.displays.oled:Screen.show",
    "firmware.link.connecting.retries:Retries.connect",
    "firmware.storage.csv_log:Writer.flush",
    "leadline.balancing:Balancing.__init__",
    "leadline.estimators.adaptive.lead_acid:Adaptive.__init__",
    "leadline.estimators.plateau.estimator:PlateauEstimator.__init__",
    "leadline.estimators.adaptive.lead_acid:Adaptive.close_window",
    "leadline.estimators.adaptive.lead_acid:Adaptive.publish",
    "leadline.estimators.plateau.bank:Bank.revise",
    "leadline.estimators.plateau.bank:Bank.sum_up",
    "leadline.estimators.plateau.bank:Bank.thin_out",
    "leadline.estimators.plateau.estimator:PlateauEstimator.end_window",
    "leadline.estimators.plateau.estimator:PlateauEstimator.close_round",
)
DROP_TRANSIENT_CODE = "firmware.supervision.memory:drop_transient_code"

# A job that imports one of these transient modules nearly always needs it.
COPIED_INTO_JOBS = (
    "firmware.storage.state_reader",
    "leadline.estimators.adaptive",
    "leadline.limits",
    "leadline.profiles.lead_acid",
    "leadline.profiles.lifepo4",
    "leadline.profiles.lithium",
    "leadline.resume",
    "leadline.settings.*",
    "leadline.strict_json",
    "leadline.thresholds",
)

# The host's commands run code on the board that uses these names.
SERVICE = ("firmware.maintenance.service", "Service")
KNOWN_TO_HOST = (SERVICE[0], "firmware.supervision.safe_mode")
CALLED_BY_HOST = frozenset({"keep", "read", "scan_i2c", "mount_card", "store", "close", "snapshot"})

# The position of an argument that only the host reads, by the class that takes it.
HOST_ONLY_ARGUMENTS = {("leadline.settings", "Setting"): 2}
