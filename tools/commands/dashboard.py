"""`leadline dashboard`."""

import logging
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ..dashboard.broker_flags import (
    PANEL,
    BrokerAddress,
    BrokerPasswordFile,
    BrokerUser,
    CaFile,
    Tls,
)
from ..errors import BadInput
from ..terminal.signals import until_interrupted

_PAGE = "Page"
_ALERTS = "Alerts"
_MQTT_PORT = 1883
_BROKER_PORT_TAKEN = (
    "perhaps by another dashboard or broker. Use that broker with --broker localhost:PORT, "
    "or give the built-in one another port with --broker-port"
)


def command(
    broker: BrokerAddress = None,
    broker_user: BrokerUser = None,
    broker_password_file: BrokerPasswordFile = None,
    tls: Tls = False,
    ca_file: CaFile = None,
    broker_port: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=65535,
            metavar="P",
            help=f"The built-in broker's port. Default: {_MQTT_PORT}.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    broker_listen: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="The built-in broker's address. Default: all of this computer's.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    lan: Annotated[
        bool,
        typer.Option(
            "--lan",
            help="Let phones on your network open the page. Makes a password if you give none.",
            rich_help_panel=_PAGE,
        ),
    ] = False,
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
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="The page's address. Default: 127.0.0.1. Any but loopback needs a password.",
            rich_help_panel=_PAGE,
        ),
    ] = None,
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
    alerts_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Send alerts to each Apprise URL in this file. Or set LEADLINE_ALERTS.",
            rich_help_panel=_ALERTS,
        ),
    ] = None,
    silent_after: Annotated[
        int,
        typer.Option(
            min=1,
            max=10_080,
            metavar="MINUTES",
            help="How long a node, or the broker, may be silent before an alert.",
            rich_help_panel=_ALERTS,
        ),
    ] = 10,
    database: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The history file. Default: one for each broker, in your data folder.",
        ),
    ] = None,
) -> None:
    """Watch your nodes in a web page, keep their history, and send alerts to a phone."""
    from ..dashboard import greeting, kept, options
    from ..dashboard.addresses import EVERY_ADDRESS, from_this_computer
    from ..dashboard.alerts.targets import read_targets
    from ..dashboard.guard import check_exposure
    from ..dashboard.server import claim_port
    from ..dashboard.service import running_dashboard

    source = options.given_broker(broker, broker_user, broker_password_file, tls, ca_file)
    if source and (broker_port is not None or broker_listen):
        raise BadInput(
            "--broker-port and --broker-listen are for the built-in broker: drop --broker"
        )
    history = database or options.default_history(source)
    targets = read_targets(alerts_file)
    listen = listen or (EVERY_ADDRESS if lan else "127.0.0.1")
    password = options.read_password(password_file, "LEADLINE_DASHBOARD_PASSWORD")
    made_file, is_new = None, False
    if lan and not password:
        made_file, (password, is_new) = kept.page_password_file(), options.kept_page_password()
    check_exposure(listen, password)
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%F %T")
    with until_interrupted(), ExitStack() as stack:
        built_in = None
        if source is None:
            wanted = _MQTT_PORT if broker_port is None else broker_port
            built_in = claim_port(broker_listen or EVERY_ADDRESS, wanted, _BROKER_PORT_TAKEN)
            bound, taken = stack.enter_context(built_in).getsockname()[:2]
            source = kept.login_at(from_this_computer(bound), taken)
        listener = stack.enter_context(claim_port(listen, port))
        address = stack.enter_context(
            running_dashboard(
                *(source, history, listener, password, allow_commands),
                targets=targets,
                silence_s=60 * silent_after,
                built_in=built_in,
            )
        )
        if built_in:
            print(greeting.for_nodes(built_in, source, kept.keep_login(source), allow_commands))
        print(f"History is kept in {history}")
        names = ", ".join(target.name for target in targets)
        print(f"Alerts go to {names}" if targets else "Alerts are off: see --alerts-file")
        print(f"The dashboard is at {address} (Ctrl-C stops it)")
        if lan and password:
            print(greeting.for_phones(listener, password, made_file, is_new))
        sys.stdout.flush()
        while True:
            time.sleep(3600)
