"""calibration.json: for each channel, true value = gain x reading + offset."""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

VERSION = 1


def parse_calibration(document: "Any") -> dict[str, tuple[float, float]]:
    """Each channel's gain and offset. Raises ValueError."""
    if not isinstance(document, dict) or document.get("version") != VERSION:
        raise ValueError(f"not a version {VERSION} calibration")
    try:
        lines = {
            name: (float(line["gain"]), float(line["offset"]))
            for name, line in document["channels"].items()
        }
    except (KeyError, TypeError, AttributeError, ValueError, OverflowError):
        raise ValueError("each channel needs a gain and an offset")
    for name, (gain, offset) in lines.items():
        if not (0.5 <= abs(gain) <= 2 and abs(offset) <= 10):
            raise ValueError(f"the {name} channel's gain or offset is not plausible")
    return lines
