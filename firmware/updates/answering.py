"""Takes one message from the update topic, and answers it with the node's status."""

import asyncio
import json

from firmware.supervision import memory
from firmware.updates import wire
from firmware.updates.desk import desk
from firmware.updates.envelope import Declined, draw_ticket, hexed, load_keys, signed_answer, unseal
from firmware.updates.pieces import take_piece

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message
    from firmware.link.session import Session


async def answer(session: "Session", message: bytes, retained: bool) -> None:
    """An empty `message` has the status sent unasked."""
    hub = session.link.hub
    await asyncio.sleep_ms(0)
    if not desk.ticket:
        load_keys()
    status: Message = {"version": wire.VERSION, "refused": None, "detail": None}
    status["echo"] = hexed(message[-wire.ECHO_BYTES :]) or None
    brief = False
    try:
        if message and message[:1] != wire.ASK:
            if retained:
                raise Declined("retained")
            brief = await _obey(hub, message)
    except Declined as refusal:
        status.update(zip(("refused", "detail"), refusal.args))
    offer = desk.offer
    status.update({"ticket": hexed(desk.ticket), "next": desk.wanted})
    status["id"] = offer and offer["id"]
    status["state"] = "busy" if desk.is_complete() else "receiving" if offer else "idle"
    if not brief:
        memory.drop_transient_code()
        await asyncio.sleep_ms(0)
        from firmware.updates.describing import describe_node

        await asyncio.sleep_ms(0)
        describe_node(hub, status)
    topic = str(session.link.dialect.topic("update/status"))
    await session.connection.publish(topic, signed_answer(json.dumps(status)))


async def _obey(hub: "Hub", message: bytes) -> bool:
    """True if the transfer simply goes on."""
    content = unseal(message)
    hub.wanted_awake = True
    await asyncio.sleep_ms(0)
    try:
        if message[1:2] == wire.OFFER:
            draw_ticket()
            from firmware.updates.offers import take_offer

            await asyncio.sleep_ms(0)
            if refusal := await take_offer(hub, content):
                raise Declined(*refusal)
        elif desk.offer and not desk.is_complete():
            await take_piece(int.from_bytes(message[wire.NUMBER_AT : wire.IV_AT], "big"), content)
    except OSError as error:
        desk.offer = None
        raise Declined("flash-failed", f"error {error.args[0]}")
    except (ValueError, LookupError, TypeError):
        # The error's own text could quote a config.
        desk.offer = None
        raise Declined("bad-update")
    return message[1:2] == wire.PIECE and bool(desk.offer) and not desk.is_complete()
