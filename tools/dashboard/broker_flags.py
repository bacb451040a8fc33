"""The flags that name a broker and log in to it, for each command that needs one."""

from pathlib import Path
from typing import Annotated

import typer

PANEL = "Broker"

BrokerAddress = Annotated[
    str | None,
    typer.Option(
        "--broker",
        metavar="HOST:PORT",
        help="An MQTT broker of your own. Default: the one built into the dashboard.",
        rich_help_panel=PANEL,
    ),
]
BrokerUser = Annotated[
    str | None,
    typer.Option(
        "--broker-user", metavar="NAME", help="Log in as this user.", rich_help_panel=PANEL
    ),
]
BrokerPasswordFile = Annotated[
    Path | None,
    typer.Option(
        "--broker-password-file",
        metavar="FILE",
        help="A file with that user's password. Or set LEADLINE_BROKER_PASSWORD.",
        rich_help_panel=PANEL,
    ),
]
Tls = Annotated[
    bool, typer.Option("--tls", help="Use TLS, trusting the system's CAs.", rich_help_panel=PANEL)
]
CaFile = Annotated[
    Path | None,
    typer.Option(
        "--ca-file", metavar="FILE", help="Use TLS, trusting this CA alone.", rich_help_panel=PANEL
    ),
]
