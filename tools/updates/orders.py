"""What each node is to be sent. All of it is checked before anything is."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..configs.config_file import CheckedConfig, check_file
from ..device.summary import print_warnings
from ..errors import BadInput
from .parcel import check_paths

CONFIG = "config.json"
_NAME = re.compile(r"[A-Za-z0-9_-]{1,32}")
_DEFAULT_NAME = re.compile(r"leadline-[0-9a-f]{6}")


@dataclass(frozen=True)
class Order:
    name: str
    config: CheckedConfig | None = None

    @property
    def later_name(self) -> str:
        """The node's name once it has kept the config."""
        return (self.config and self.config.settings["node"]["name"]) or self.name

    @property
    def ends_updates(self) -> bool:
        return self.config is not None and not self.config.settings["mqtt"]["updates"]

    @property
    def config_files(self) -> dict[str, bytes]:
        return self.config.files | {CONFIG: self.config.content} if self.config else {}


def read_orders(nodes: list[str], config: Path | None, force: bool) -> list[Order]:
    """`config` is a file, or a folder that has NAME.json for each node."""
    names = list(dict.fromkeys(name.strip() for given in nodes for name in given.split(",")))
    for name in names:
        if not _NAME.fullmatch(name):
            raise BadInput(f"--node {name!r}: a node's name has 1 to 32 letters, digits, - and _")
    if config is None:
        return [Order(name) for name in names]
    paths = {name: config / f"{name}.json" if config.is_dir() else config for name in names}
    checked = {path: check_file(path) for path in dict.fromkeys(paths.values())}
    orders = [Order(name, checked[path]) for name, path in paths.items()]
    for order in orders:
        _check_order(order, paths[order.name], force, len(orders) > 1)
    for path, each in checked.items():
        if len(checked) > 1:
            print(f"Checked {path}.")
        print_warnings(each)
    return orders


def _check_order(order: Order, path: Path, force: bool, among_others: bool) -> None:
    assert order.config
    check_paths(order.config_files)
    name, settings = order.name, order.config.settings
    written = settings["node"]["name"]
    if written is None and not _DEFAULT_NAME.fullmatch(name):
        raise BadInput(f'{path} has no node.name, so {name} would lose its own. Set it to "{name}"')
    if order.later_name != name and among_others:
        raise BadInput(
            f"{path} is for {written}, and would give {name} that name. For several nodes, "
            "give --config a folder that holds NAME.json for each"
        )
    if order.later_name != name and not force:
        raise BadInput(f"{path} is for {written}, not {name}. To rename {name}, add --force")
    if settings["mqtt"]["host"] is None or settings["mqtt"]["dialect"] == "blynk":
        raise BadInput(f"{path} would take {name} off your broker. Send it over USB")
    if order.ends_updates and not force:
        raise BadInput(
            f"{path} has mqtt.updates off, so {name}'s next update would need the cable. "
            "Turn it on, or add --force"
        )
