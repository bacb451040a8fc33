"""One turn of all the connections, which are bounded in number and in time."""

from firmware.page.hearing import hear
from firmware.page.sending import send
from firmware.page.visits import Exchange

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.page.visits import Visits

# Each can hold 6 KB of ESP-IDF's heap.
_MOST_CONNECTIONS = 2
# For the request to arrive, and for all of the exchange.
_HEARING_S = 5
_LONGEST_S = 30


def attend(visits: "Visits") -> tuple[bool, Exchange | None]:
    """Gives whether anything moved, and one whose request is whole but has no answer yet."""
    now_s, exchanges = visits.hub.clock.uptime_s, visits.exchanges
    moved = _take_caller(visits, now_s)
    for exchange in exchanges[:]:
        over = now_s - exchange.begun_s > (_LONGEST_S if exchange.heard else _HEARING_S)
        try:
            moved |= hear(exchange)
            moved |= bool(exchange.unsent) and send(exchange, bool(visits.hub.access_point))
        except OSError:
            over = True
        if over or exchange.unsent == []:
            _end(visits, exchange)
    if len(exchanges) > _MOST_CONNECTIONS:
        _end(visits, _least_deserving(exchanges))
    for exchange in exchanges:
        if exchange.heard and exchange.unsent is None:
            return moved, exchange
    return moved, None


def _take_caller(visits: "Visits", now_s: int) -> bool:
    try:
        sock, address = visits.caller or visits.listener.accept()
    except OSError:
        return False
    visits.exchanges.append(Exchange(sock, address[0], now_s))
    visits.caller = None
    sock.setblocking(False)
    return True


def _least_deserving(exchanges: list[Exchange]) -> Exchange:
    """Of the address that has most, the oldest that has not yet asked. Never the newcomer."""
    addresses = [exchange.address for exchange in exchanges]
    ranks = [(-addresses.count(e.address), e.heard, n) for n, e in enumerate(exchanges[:-1])]
    return exchanges[min(ranks)[2]]


def _end(visits: "Visits", exchange: Exchange) -> None:
    visits.exchanges.remove(exchange)
    exchange.sock.close()
