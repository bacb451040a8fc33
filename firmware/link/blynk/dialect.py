"""Blynk's dialect of MQTT: datastreams by name, and events as text, within the free plan."""

from firmware.link.allowance import Allowance
from firmware.link.blynk.outbox import Outbox
from firmware.link.dialect import Dialect
from firmware.link.encoding import encode
from firmware.link.faults import Down

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message
    from firmware.link.session import Session
    from leadline.config import Config

_DATASTREAMS = (
    "voltage_v current_a power_w temperature_c soc_pct health_pct time_to_empty_s time_to_full_s "
    "time_to_cut_s charge_connected charge_reason load_connected load_reason alarms "
    "cell1_v cell2_v cell3_v cell4_v balancing"
)
_SHORTEST_INTERVAL_S = 30
# The free plan has 100,000 messages a month. One state in 28 s leaves room for the events.
_STATE_COST_S = 28
_STATES_IN_HAND = 20
_LONGEST_TEXT = 255


class BlynkDialect(Dialect):
    def __init__(self, config: "Config", hub: "Hub") -> None:
        super().__init__(config, hub)
        self.user = "device"
        self.interval_s = max(self.interval_s, _SHORTEST_INTERVAL_S)
        self.outbox = Outbox(hub.clock)
        self._redirect: tuple[str, int] | None = None
        self._states = Allowance(hub.clock, _STATES_IN_HAND, _STATE_COST_S)
        self._emptying = False

    def topic(self, name: str) -> str | None:
        return {"command": "downlink/ds/command", "reply": "ds/reply"}.get(name)

    def subscriptions(self) -> list[str]:
        return ["downlink/#"]

    def address(self) -> tuple[str, int]:
        """A redirect holds for one attempt."""
        redirect, self._redirect, self._emptying = self._redirect, None, False
        return redirect or super().address()

    def hear(self, topic: bytes, payload: bytes) -> None:
        if topic == b"downlink/redirect":
            from firmware.link.blynk.redirect import destination

            self._redirect = destination(payload, self._settings)
            if self._redirect:
                raise Down("redirected")

    async def tell_state(self, session: "Session", rssi_dbm: int | None) -> None:
        """The events that wait go out after it."""
        if self._states.spend():
            await session.connection.publish("batch_ds", self._encoded_state(rssi_dbm))
        await self.send_waiting_events(session)

    async def send_waiting_events(self, session: "Session") -> None:
        self.outbox.keep_on_flash()
        if not self._emptying and self.outbox.has_news():
            self._emptying = True
            if self._hub.sleep_s:
                # The radio goes off when the report's own task ends.
                await self._empty_outbox(session)
            else:
                session.start(self._empty_outbox, session)

    async def _empty_outbox(self, session: "Session") -> None:
        from firmware.link.blynk.digests import send_digests

        await send_digests(self.outbox, session)
        self._emptying = False

    async def send_held_readings(self, session: "Session", readings: "list[Message]") -> None:
        from firmware.link.blynk.history import send_dated

        await send_dated(session, readings)

    def _encoded_state(self, rssi_dbm: int | None) -> str:
        state = self._hub.snapshot()
        values = {key: state[key] for key in _DATASTREAMS.split() if state.get(key) is not None}
        values["alarms"] = state["alarms"][:_LONGEST_TEXT]
        return encode(values)

    def event_message(self, event: "Message") -> None:
        if event["kind"] == "relay":
            moved = "connected" if event["connected"] else "disconnected"
            text = f"{event['relay']} {moved}: {event['reason']}"
            self.outbox.post("relay", text, event["time_s"])
        elif event["kind"] == "alarm":
            text = event["reason"] + (" raised" if event["active"] else " cleared")
            self.outbox.post("alarm", text, event["time_s"])
