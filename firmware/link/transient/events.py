"""Sends the oldest waiting event, and after a change the state too."""

from firmware.link.mqtt import packets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message
    from firmware.link.session import Session


async def run(session: "Session") -> None:
    events, clock = session.link.events, session.link.hub.clock
    # It stays in the queue until the broker has it.
    event, now_s = events.items[0], clock.now_s()
    time_s = event["time_s"] or (now_s and now_s - clock.uptime_s + event["uptime_s"])
    await send(session, dict(event, time_s=time_s))
    if events.items[0] is event:
        events.pop()
    if event["kind"] in ("relay", "alarm", "command"):
        await session.send_state()


async def send(session: "Session", event: "Message") -> None:
    if message := session.word(event):
        await packets.publish(session.connection, *message)
