"""What became of the last change that took a restart."""

from firmware.updates.records import is_on_trial, last_outcome

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.page.visits import Exchange


def show_outcome(exchange: "Exchange") -> None:
    exchange.result = 200, {"trial": is_on_trial(), "last": last_outcome()}
