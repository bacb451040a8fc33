"""Blynk's dialect of MQTT: datastreams by name, and events as text."""

from firmware.link.dialect import Dialect
from firmware.link.encoding import encode
from firmware.link.faults import Down

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message
    from leadline.config import Config

_DATASTREAMS = (
    "voltage_v current_a power_w temperature_c soc_pct health_pct time_to_empty_s time_to_full_s "
    "time_to_cut_s charge_connected charge_reason load_connected load_reason alarms "
    "cell1_v cell2_v cell3_v cell4_v balancing"
)
# The free plan's monthly allowance is about one message in 26 s.
_SHORTEST_INTERVAL_S = 30
_LONGEST_TEXT = 255


class BlynkDialect(Dialect):
    def __init__(self, config: "Config", hub: "Hub") -> None:
        super().__init__(config, hub)
        self.user = "device"
        self.interval_s = max(self.interval_s, _SHORTEST_INTERVAL_S)
        self._redirect: tuple[str, int] | None = None

    def topic(self, name: str) -> str | None:
        return {"command": "downlink/ds/command", "reply": "ds/reply"}.get(name)

    def subscriptions(self) -> list[str]:
        return ["downlink/#"]

    def address(self) -> tuple[str, int]:
        """A redirect holds for one attempt."""
        redirect, self._redirect = self._redirect, None
        return redirect or super().address()

    def hear(self, topic: bytes, payload: bytes) -> None:
        if topic == b"downlink/redirect":
            from firmware.link.blynk.redirect import destination

            self._redirect = destination(payload, self._settings)
            if self._redirect:
                raise Down("redirected")

    def state_message(self, rssi_dbm: int | None) -> tuple[str, str]:
        state = self._hub.snapshot()
        values = {key: state[key] for key in _DATASTREAMS.split() if state.get(key) is not None}
        values["alarms"] = state["alarms"][:_LONGEST_TEXT]
        return "batch_ds", encode(values)

    def event_message(self, event: "Message") -> tuple[str, str] | None:
        if event["kind"] == "relay":
            moved = "connected" if event["connected"] else "disconnected"
            text = f"{event['relay']} {moved}: {event['reason']}"
        elif event["kind"] == "alarm":
            text = event["reason"] + (" raised" if event["active"] else " cleared")
        else:
            return None
        # Blynk dates an event by its arrival.
        now_s = self._hub.clock.now_s()
        if now_s and event["time_s"] and now_s - event["time_s"] >= 60:
            text += f", {(now_s - event['time_s']) // 60} min ago"
        return "event/" + event["kind"], text
