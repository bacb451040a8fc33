"""Serves the callers in turns. Between two turns, this is all of the server that is in the heap."""

import asyncio
import time

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.page.visits import Exchange, Visits

# With less of the heap free beside this code, a large job has begun.
_TURN_BYTES = 15_500
# Then the page's task sees to its other work.
_MOST_TURNS = 8
_PAUSE_MS = 20
# The heap has no room for a turn beside the estimator's largest job, so none begins near a step.
_TURN_MS = 250


async def serve(visits: "Visits") -> None:
    """For as long as anything moves."""
    for _ in range(_MOST_TURNS):
        memory.drop_transient_code()
        if time.ticks_diff(visits.hub.step_due_ms, time.ticks_ms()) < _TURN_MS:
            return
        await asyncio.sleep_ms(_PAUSE_MS)
        if memory.is_crowded(_TURN_BYTES):
            return
        moved, exchange = _attend(visits)
        memory.drop_transient_code()
        if exchange:
            try:
                await _answer(visits, exchange)
            except Exception as error:
                # One request must not end the task. The error's text could quote a password.
                exchange.result = 500, "the node failed, with " + type(error).__name__
        if not (visits.exchanges and (moved or exchange)):
            return


async def _answer(visits: "Visits", exchange: "Exchange") -> None:
    await asyncio.sleep_ms(0)
    if _route(visits, exchange):
        memory.drop_transient_code()
        await asyncio.sleep_ms(0)
        await _run_errand(visits, exchange)
        # A command's own code needs all the room, so the errand has left it to be given here.
        if exchange.command and (refusal := await visits.hub.command(exchange.command)):
            exchange.result = 400, refusal


def _attend(visits: "Visits") -> "tuple[bool, Exchange | None]":
    from firmware.page.server import attend

    return attend(visits)


def _route(visits: "Visits", exchange: "Exchange") -> bool:
    from firmware.page.routes import answer

    return answer(visits.hub, exchange)


def _run_errand(visits: "Visits", exchange: "Exchange") -> "Any":
    from firmware.page.errands import run_errand

    return run_errand(visits, exchange)
