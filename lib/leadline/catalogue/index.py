"""The whole catalogue by name, and the screens' texts in the form that the board keeps."""

from leadline.catalogue import Entry, Table
from leadline.catalogue.battery import BACKSTOPS, WARNINGS
from leadline.catalogue.link import LINK
from leadline.catalogue.node import LOW_MEMORY, NODE
from leadline.catalogue.relays import POSITIONS
from leadline.catalogue.wiring import LEADS, SENSORS, SHORTER_PARTS

PRECOMPUTED = True
TRANSIENT = True


def _by_name(*tables: Table) -> dict[str, Entry]:
    return {entry.name: entry for table in tables for entry in table.entries}


ALARMS = _by_name(BACKSTOPS, WARNINGS, SENSORS, LEADS, NODE)
RELAY_REASONS = _by_name(POSITIONS, BACKSTOPS)
LINK_REASONS = _by_name(LINK)
LINK_REASONS[LOW_MEMORY] = ALARMS[LOW_MEMORY]


def _shorter_texts() -> str:
    pairs = list(SHORTER_PARTS)
    for entry in list(ALARMS.values()) + POSITIONS.entries:
        texts = (entry.name.replace("-", " ").upper(),) + entry.screen
        pairs += zip(texts, texts[1:])
    # Longest first, since one name may be part of another.
    pairs.sort(key=lambda pair: (-len(pair[0]), pair))
    return ",".join(["=".join(pair) for pair in pairs])


# "LONG=SHORT,...": a screen applies each in turn while its text is too long.
SHORTER_TEXTS = _shorter_texts()
