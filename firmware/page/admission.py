"""Lets a change through only with the node's password, and slows down whoever guesses.

A browser lets no other site send the password's header, so such a site cannot even guess.
"""

from firmware.portal.password import is_password

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.page.visits import Exchange, Result, Visits

_FREE_GUESSES = 3
_LONGEST_WAIT_S = 300
# Each address waits alone, so that one who guesses does not lock out the owner.
_ADDRESSES = 4


def admit(visits: "Visits", exchange: "Exchange") -> bool:
    exchange.result = _refusal(exchange, visits.guesses, visits.hub.clock.uptime_s)
    return exchange.result is None


def _refusal(
    exchange: "Exchange", guesses: dict[str, tuple[int, int]], now_s: int
) -> "Result | None":
    given, address = exchange.headers.get(b"x-password"), exchange.address
    if not given:
        return 403, "a change needs the node's password"
    if address not in guesses and len(guesses) >= _ADDRESSES:
        # One who keeps changing address gains nothing, since a place must first be waited out.
        address = min([(guesses[known][1], known) for known in guesses])[1]
    wrong, until_s = guesses.get(address, (0, 0))
    if now_s < until_s:
        wait_s = until_s - now_s
        return 429, {"error": f"too many wrong passwords; wait {wait_s} s", "wait_s": wait_s}
    guesses.pop(address, None)
    if max(given) < 128 and is_password(given.decode()):
        return None
    wrong += 1
    wait_s = 0 if wrong < _FREE_GUESSES else min(1 << min(wrong, 10), _LONGEST_WAIT_S)
    guesses[exchange.address] = wrong, now_s + wait_s
    return 403, "that is not the node's password"
