"""A command from the page, or the portal's order to try a network."""

from firmware.link.commands.parsing import parse

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub
    from firmware.page.visits import Exchange


def take_order(hub: "Hub", exchange: "Exchange") -> None:
    request, refusal = parse(exchange.body, hub.clock.now_s())
    if refusal:
        pass
    elif exchange.route == b"POST /command":
        # Never empty, so that the control task refuses one that names no command.
        exchange.command = request or {"command": None}
    elif hub.portal:
        refusal = hub.portal.try_network(request.get("ssid"), request.get("password"))
    else:
        refusal = "only the node's own access point tries a network"
    exchange.result = (400, refusal) if refusal else (200, {})
