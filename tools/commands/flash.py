"""`leadline flash`."""

from pathlib import Path
from typing import Annotated

import typer

from ..dashboard.broker_flags import BrokerAddress, BrokerPasswordFile, BrokerUser, CaFile, Tls
from ..device.ports import DeviceFlag
from ..errors import BadInput
from ..updates.flags import PANEL, KeyFile

_TRIAL_MINUTES = 10


def command(
    device: DeviceFlag = "auto",
    config: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Replace the board's config with this, and send the profile and CA file that it "
            "names. Without it, only a board on USB with no config gets ./config.json. "
            "For several nodes, give a folder that holds NAME.json for each.",
        ),
    ] = None,
    new_password: Annotated[
        bool, typer.Option("--new-password", help="Over USB, give the node a new password.")
    ] = False,
    replace_key: Annotated[
        bool,
        typer.Option(
            "--replace-key", help="Over USB, replace a key for updates that is not from yours."
        ),
    ] = False,
    node: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Update this node through its broker, with no cable. Repeat it for more.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    config_only: Annotated[
        bool,
        typer.Option("--config-only", help="Send no firmware.", rich_help_panel=PANEL),
    ] = False,
    wait: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="MINUTES",
            help="How long to wait for a node that is away or asleep. "
            "Default: for two of a sleeping node's reports.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    trial: Annotated[
        int | None,
        typer.Option(
            min=2,
            max=60,
            metavar="MINUTES",
            help="How long the updated node has to reach its broker, before it rolls back. "
            f"Default: {_TRIAL_MINUTES}.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force",
            help="Send a config that renames the node, turns its updates off, or goes to a "
            "board that has replaced another. Send a firmware that the node runs already.",
            rich_help_panel=PANEL,
        ),
    ] = False,
    key_file: KeyFile = None,
    broker: BrokerAddress = None,
    broker_user: BrokerUser = None,
    broker_password_file: BrokerPasswordFile = None,
    tls: Tls = False,
    ca_file: CaFile = None,
) -> None:
    """Put the firmware on a board and start it: over USB, or with --node over MQTT."""
    from ..updates.keys import key_path

    if not node:
        from ..device.access import AccessWishes
        from ..device.flashing import flash

        _refuse(
            "is for an update over MQTT: name the node with --node",
            config_only=config_only,
            wait=wait is not None,
            trial=trial,
            force=force,
            broker=broker is not None,
            broker_user=broker_user,
            broker_password_file=broker_password_file,
            tls=tls,
            ca_file=ca_file,
        )
        flash(device, config, AccessWishes(key_path(key_file), replace_key, new_password))
        return
    from ..dashboard.options import choose_broker
    from ..updates.keys import needed_key
    from ..updates.orders import read_orders
    from ..updates.rollout import Rollout, Terms

    _refuse(
        "is for a board on USB, and does not go with --node",
        device=device != "auto",
        new_password=new_password,
        replace_key=replace_key,
    )
    _refuse("needs --config FILE", config_only=config_only and config is None)
    source = choose_broker(broker, broker_user, broker_password_file, tls, ca_file)
    orders = read_orders(node, config, force)
    trial_s, wait_s = 60 * (trial or _TRIAL_MINUTES), None if wait is None else 60 * wait
    terms = Terms(not config_only, trial_s, wait_s, force)
    Rollout(needed_key(key_path(key_file)), terms).update_nodes(source, orders)


def _refuse(why: str, **given: object) -> None:
    for name, value in given.items():
        if value:
            raise BadInput(f"--{name.replace('_', '-')} {why}")
