"""Sets the clock from a time server."""

import ntptime
from micropython import const

from firmware.link import threads as blocking
from firmware.timekeeping.clock import EPOCH_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link import Link

_RENEW_S = const(6 * 3600)
_SHORTEST_RETRY_S = const(20)
_LONGEST_RETRY_S = const(900)
# A server that turns a client away sends zeros. ntptime reads them as 1900, or as this day in 2036.
_ZERO_STAMP_S = const(2_085_978_496)


async def set_clock_if_due(link: "Link") -> None:
    clock, server = link.hub.clock, link.config["wifi"]["time_server"]
    if clock.uptime_s < link.clock_due_s:
        return
    # Eager just after a start, when the router may still be coming up too.
    retry_s = min(_SHORTEST_RETRY_S + clock.uptime_s // 2, _LONGEST_RETRY_S)
    link.clock_due_s = clock.uptime_s + retry_s
    if server is None:
        return
    ntptime.host = server
    answer_s = await blocking.call(link, "ntp", ntptime.time, ()) or 0
    # ntptime counts from the port's own epoch.
    unix_s = answer_s + EPOCH_S
    if answer_s > 0 and unix_s != _ZERO_STAMP_S:
        clock.set(unix_s)
        link.clock_due_s = clock.uptime_s + _RENEW_S
