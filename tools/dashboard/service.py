"""Wires the dashboard's parts together, and takes them down in order."""

import socket
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from flask import Blueprint

from ..errors import BadInput
from .alerts.alerter import Alerter
from .alerts.targets import Target
from .alerts.watch import USUAL_SILENCE_S
from .broker import Broker, Subscriber
from .database import Database
from .recorder import Recorder
from .routes import Routes
from .server import page_address, serving

if TYPE_CHECKING:
    from .built_in.client import Door

_FIRST_ATTEMPT_S = 6


@contextmanager
def running_dashboard(
    broker: Broker,
    history: Path,
    listener: socket.socket,
    password: str | None = None,
    commands: bool = False,
    demo: Blueprint | None = None,
    targets: Sequence[Target] = (),
    silence_s: float = USUAL_SILENCE_S,
    built_in: socket.socket | None = None,
) -> Iterator[str]:
    """Gives the page's address. An absent broker is waited for; one that refuses us is an error.

    With `built_in`, the broker runs here too, on that socket and with any login that `broker` has.
    """
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database(history)))
        door = stack.enter_context(_built_in(built_in, broker, database)) if built_in else None
        recorder = Recorder(database)
        subscriber = Subscriber(broker, database.client_id, recorder.put)
        recorder.start()
        stack.callback(recorder.stop)
        subscriber.start()
        stack.callback(subscriber.stop)
        subscriber.first_attempt_over.wait(_FIRST_ATTEMPT_S)
        if subscriber.refused:
            raise BadInput(f"cannot use the broker at {broker}: {subscriber.problem}")
        alerter = None
        if targets:
            alerter = Alerter(database, recorder.fleet, subscriber, targets, silence_s)
            alerter.start()
            stack.callback(alerter.stop)
        routes = Routes(database, recorder, subscriber, commands, demo, alerter, door)
        stack.enter_context(serving(routes.build_app(password), listener))
        yield page_address(listener)


def _built_in(
    listener: socket.socket, login: Broker, database: Database
) -> AbstractContextManager["Door"]:
    from .built_in.server import running_broker

    # Beside the history, whose lock keeps a second dashboard off this file too.
    memory = Path(f"{database.path}-broker.json")
    return running_broker(listener, login.user, login.password, memory)
