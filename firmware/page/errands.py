"""The requests that need more code. Each step's has left the heap before the next step's comes."""

import asyncio

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.visits import Exchange, Visits


async def run_errand(visits: "Visits", exchange: "Exchange") -> None:
    """Sets the exchange's result, and any command that must succeed for it to stand."""
    hub, route = visits.hub, exchange.route
    if route == b"GET /settings":
        await _step(_settings_reader, hub, exchange)
    elif route == b"GET /outcome":
        await _step(_outcome_reader, exchange)
    elif await _step(_admission, visits, exchange):
        if route != b"POST /settings":
            await _step(_orders, hub, exchange)
        elif both := await _step(_changes_reader, hub, exchange):
            await _change_settings(hub, exchange, *both)


async def _change_settings(hub: "Hub", exchange: "Exchange", written: "Any", asked: "Any") -> None:
    """Only a start has room in the heap for the whole check, so most changes take a restart."""
    trial = await _step(_merger, hub, exchange, written, asked)
    if trial and await _step(_link_check, exchange, written):
        await asyncio.sleep_ms(0)
        if refusal := await _trial(hub, *trial):
            exchange.result, exchange.command = (400, refusal), None


async def _step(load: "Callable[[], Any]", *arguments: "Any") -> "Any":
    await asyncio.sleep_ms(0)
    return memory.run_once(load(), *arguments)


def _settings_reader() -> "Any":
    from firmware.page.written import show_settings

    return show_settings


def _changes_reader() -> "Any":
    from firmware.page.written import read_changes

    return read_changes


def _outcome_reader() -> "Any":
    from firmware.page.outcome import show_outcome

    return show_outcome


def _admission() -> "Any":
    from firmware.page.admission import admit

    return admit


def _orders() -> "Any":
    from firmware.page.orders import take_order

    return take_order


def _merger() -> "Any":
    from firmware.page.changes import make_changes

    return make_changes


def _link_check() -> "Any":
    from firmware.page.link_check import passes_link_check

    return passes_link_check


def _trial(hub: "Hub", content: bytes, must_reach: str) -> "Any":
    from firmware.updates.local import try_config

    return try_config(hub, content, must_reach)
