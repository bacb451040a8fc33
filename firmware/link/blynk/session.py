"""Blynk's dialect of MQTT: datastreams by name, and events as text."""

from firmware.link.encoding import encode
from firmware.link.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message
    from firmware.link import Link

_DATASTREAMS = (
    "voltage_v current_a power_w temperature_c soc_pct health_pct time_to_empty_s time_to_full_s "
    "charge_connected charge_reason load_connected load_reason alarms "
    "cell1_v cell2_v cell3_v cell4_v balancing"
)
# The free plan's monthly allowance is about one message in 26 s.
_SHORTEST_INTERVAL_S = 30
_LONGEST_TEXT = 255


class BlynkSession(Session):
    def __init__(self, link: "Link") -> None:
        super().__init__(link)
        self.interval_s = max(self.interval_s, _SHORTEST_INTERVAL_S)
        self.prefix = ""

    async def send_state(self) -> None:
        state = self.link.hub.snapshot()
        values = {key: state[key] for key in _DATASTREAMS.split() if state.get(key) is not None}
        values["alarms"] = state["alarms"][:_LONGEST_TEXT]
        await self.connection.publish("batch_ds", encode(values))

    def word(self, event: "Message") -> tuple[str, str] | None:
        if event["kind"] == "relay":
            moved = "connected" if event["connected"] else "disconnected"
            text = f"{event['relay']} {moved}: {event['reason']}"
        elif event["kind"] == "alarm":
            text = event["reason"] + (" raised" if event["active"] else " cleared")
        else:
            return None
        # Blynk dates an event by its arrival.
        now_s = self.link.hub.clock.now_s()
        if now_s and event["time_s"] and now_s - event["time_s"] >= 60:
            text += f", {(now_s - event['time_s']) // 60} min ago"
        return "event/" + event["kind"], text
