"""The side tasks, and which of them a config calls for. Each loads only when it first runs."""

from firmware.supervision.side_task import SideTask

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub
    from firmware.supervision.side_task import Run
    from leadline.config import Config

# Room for all that a start with several faults raises before the first connection.
_LINK_EVENTS = 24
_JOURNAL_EVENTS = 12


def _journal() -> "Run":
    from firmware.storage.journal import run

    return run


def _clock() -> "Run":
    from firmware.timekeeping.ds3231 import run

    return run


def _display() -> "Run":
    from firmware.displays import run

    return run


def _log() -> "Run":
    from firmware.storage.csv_log import run

    return run


def _link() -> "Run":
    from firmware.link import run

    return run


def _page() -> "Run":
    from firmware.page import run

    return run


def make_side_tasks(config: "Config", hub: "Hub") -> list[SideTask]:
    """Those that take events get their queues now, so that they miss none of the start's."""
    networked = config["mqtt"]["host"] is not None
    hub.add_listener("journal", _JOURNAL_EVENTS)
    if networked:
        hub.add_listener("link", _LINK_EVENTS)
    tasks = (
        ("journal", _journal, True),
        ("clock", _clock, config["clock"]["chip"] != "none"),
        ("display", _display, config["display"]["type"] != "none"),
        ("log", _log, config["log"]["target"] != "none"),
        ("link", _link, networked),
        ("page", _page, config["page"]["enabled"] or config["page"]["setup_button"]),
    )
    return [SideTask(name, load, config, hub) for name, load, wanted in tasks if wanted]
