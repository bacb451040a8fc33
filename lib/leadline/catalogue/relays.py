"""Why a relay stands as it does, when no backstop holds it."""

from leadline.catalogue import ROUTINE, TROUBLE, Table

PRECOMPUTED = True
TRANSIENT = True

POSITIONS = Table()

# A lithium pack starts disconnected, until its cells have been measured.
START = POSITIONS.declare("start", ROUTINE, "Since the node started")
NO_RELAY = POSITIONS.declare(
    "no-relay", ROUTINE, "No relay is fitted", "The node can warn, but cannot disconnect."
)
CLEARED = POSITIONS.declare("cleared", ROUTINE, "Back to normal")
SOC_HIGH = POSITIONS.declare("soc-high", ROUTINE, "The battery is charged")
SOC_FALLEN = POSITIONS.declare("soc-fallen", ROUTINE, "The battery has room for more charge")
SOC_LOW = POSITIONS.declare("soc-low", TROUBLE, "The battery ran low")
SOC_RECOVERED = POSITIONS.declare("soc-recovered", ROUTINE, "The battery has recharged enough")
SPARING_COIL = POSITIONS.declare(
    "sparing-coil",
    ROUTINE,
    "Nearly empty, and keeping this off would use more power",
    screen=("SPARE",),
)
OVERRIDE = POSITIONS.declare("override", ROUTINE, "Switched by hand", screen=("MANUAL",))
CAPACITY_TEST = POSITIONS.declare("capacity-test", ROUTINE, "For a capacity test", screen=("TEST",))
EQUALISING = POSITIONS.declare("equalising", ROUTINE, "For an equalising charge", screen=("EQUAL",))
RESTING = POSITIONS.declare("resting", ROUTINE, "The battery lasts longer if it is not kept full")
