"""Takes one message from the update topic, and gives the node's status in answer.

Each stage loads, works and leaves within one turn of the loop. Beside another task's job, a larger
one would have the heaviest builds' heap grow at the radio's cost.
"""

import asyncio

from firmware.supervision import memory
from firmware.updates import wire
from firmware.updates.desk import desk

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub


async def answer(hub: "Hub", message: bytes, retained: bool) -> str:
    """An empty `message` stands for none."""
    refusal: tuple[str, ...] = ()
    await _leave()
    content = _unseal(message, retained)
    await _leave()
    if isinstance(content, str):
        refusal = (content,)
    elif content is not None:
        hub.wanted_awake = True
        try:
            refusal = await _offer(hub, content) if _is_offer(message) else _piece(message, content)
        except OSError as error:
            desk.offer, refusal = None, ("flash-failed", f"error {error.args[0]}")
        except (ValueError, LookupError, TypeError):
            # The error's own text could quote a config.
            desk.offer, refusal = None, ("bad-update",)
        await _leave()
    from firmware.updates.describing import status_text

    going_on = content and desk.offer and not (refusal or _is_offer(message) or desk.is_complete())
    return status_text(hub, message[-wire.ECHO_BYTES :], refusal, not going_on)


async def _leave() -> None:
    memory.drop_transient_code()
    await asyncio.sleep_ms(0)


def _is_offer(message: bytes) -> bool:
    return message[1:2] == wire.OFFER


def _unseal(message: bytes, retained: bool) -> bytes | str | None:
    from firmware.updates.envelope import unseal

    return unseal(message, retained)


async def _offer(hub: "Hub", content: bytes) -> tuple[str, ...]:
    from firmware.updates.offers import take_offer

    return await take_offer(hub, content)


def _piece(message: bytes, content: bytes) -> tuple[str, ...]:
    from firmware.updates.pieces import take_piece

    take_piece(int.from_bytes(message[wire.NUMBER_AT : wire.IV_AT], "big"), content)
    return ()
