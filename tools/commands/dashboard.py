"""`leadline dashboard`."""

import logging
import time
from pathlib import Path
from typing import Annotated

import typer

from ..terminal.signals import until_interrupted

_BROKER = "Broker"
_PAGE = "Page"


def command(
    broker: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="The MQTT broker.", rich_help_panel=_BROKER)
    ],
    broker_user: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Log in as this user.", rich_help_panel=_BROKER),
    ] = None,
    broker_password_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A file with that user's password. Or set LEADLINE_BROKER_PASSWORD.",
            rich_help_panel=_BROKER,
        ),
    ] = None,
    tls: Annotated[
        bool,
        typer.Option("--tls", help="Use TLS, trusting the system's CAs.", rich_help_panel=_BROKER),
    ] = False,
    ca_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Use TLS, trusting this CA alone.", rich_help_panel=_BROKER
        ),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            min=0,
            max=65535,
            metavar="P",
            help="The page's port; 0 takes a free one.",
            rich_help_panel=_PAGE,
        ),
    ] = 8080,
    listen: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="The page's address. Any but loopback needs a password.",
            rich_help_panel=_PAGE,
        ),
    ] = "127.0.0.1",
    password_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A file with the page's password. Or set LEADLINE_DASHBOARD_PASSWORD.",
            rich_help_panel=_PAGE,
        ),
    ] = None,
    allow_commands: Annotated[
        bool,
        typer.Option("--allow-commands", help="Let the page command nodes.", rich_help_panel=_PAGE),
    ] = False,
    database: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The history file. Default: one for each broker, in your data folder.",
        ),
    ] = None,
) -> None:
    """Watch every node on a broker in a web page, and keep their history."""
    from ..dashboard.guard import check_exposure
    from ..dashboard.options import default_history, describe_broker, read_password
    from ..dashboard.server import claim_port
    from ..dashboard.service import running_dashboard

    password = read_password(password_file, "LEADLINE_DASHBOARD_PASSWORD")
    check_exposure(listen, password)
    broker_password = read_password(broker_password_file, "LEADLINE_BROKER_PASSWORD")
    source = describe_broker(broker, broker_user, broker_password, tls, ca_file)
    history = database or default_history(source)
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%F %T")
    with (
        until_interrupted(),
        claim_port(listen, port) as listener,
        running_dashboard(source, history, listener, password, allow_commands) as address,
    ):
        print(f"History is kept in {history}")
        print(f"The dashboard is at {address} (Ctrl-C stops it)", flush=True)
        while True:
            time.sleep(3600)
