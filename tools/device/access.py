"""What lets the owner reach a node with no cable: its password, and its key for updates."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from leadline.access_point import ADDRESS, HOLD_S
from leadline.password import PASSWORD_FILE, new_password, password_file, password_in

from ..errors import BadInput
from ..terminal.wrapping import print_wrapped
from ..updates.keys import NODE_KEY_FILE, make_key, node_key_in, read_key
from ..updates.known_nodes import KnownNodes, default_name
from .board import Board
from .chip import chip_id_of

Config = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class AccessWishes:
    key_path: Path
    replace_key: bool = False
    new_password: bool = False


def has_password(config: Config) -> bool:
    """With updates too: one may turn the page on, but cannot bring a password."""
    page = config["page"]
    return bool(page["enabled"] or page["setup_button"] or config["mqtt"]["updates"])


def page_address(config: Config, name: str) -> str:
    if config["wifi"]["ssid"] is None:
        return f"http://{ADDRESS}, on its own Wi-Fi network, {name}"
    return f"http://{name}.local"


class Access:
    """`files` are to go on the board. Neither secret is replaced unless the owner asks."""

    def __init__(self, board: Board, config: Config | None, wishes: AccessWishes) -> None:
        self.files: dict[str, bytes] = {}
        self._board, self._wishes = board, wishes
        self._lines: list[str] = []
        self._known: KnownNodes | None = None
        self._chip_id = chip_id_of(board)
        self._name = (config and config["node"]["name"]) or default_name(self._chip_id)
        if wishes.new_password and not (config and has_password(config)):
            raise BadInput(
                "--new-password needs page.enabled, page.setup_button or mqtt.updates in the config"
            )
        if config and config["mqtt"]["updates"]:
            self._choose_key()
        elif wishes.replace_key:
            raise BadInput("--replace-key needs mqtt.updates in the config")
        if config and has_password(config):
            self._choose_password(config)

    def conclude(self) -> None:
        """Once the files are on the board."""
        if self._known:
            self._known.note_node(self._name, self._chip_id)
        for line in self._lines:
            print_wrapped(line)

    def _choose_key(self) -> None:
        path = self._wishes.key_path
        key, on_board = read_key(path), node_key_in(self._board.read(NODE_KEY_FILE))
        is_ours = key is not None and key.for_chip(self._chip_id) == on_board
        if on_board and not is_ours and not self._wishes.replace_key:
            why = f"was not made from {path}" if key else f"needs yours, and {path} is not there"
            self._lines.append(
                f"Warning: the node keeps its key for updates, which {why}. To update it over "
                "MQTT, name your key with --key-file. If that is lost, flash with --replace-key."
            )
            return
        self._known = KnownNodes(path)
        if not is_ours:
            self.files[NODE_KEY_FILE] = (key or make_key(path)).node_file(self._chip_id)
        news = "" if is_ours else "now "
        self._lines.append(
            f"The node {news}takes your updates with no cable: leadline flash --node {self._name}"
        )

    def _choose_password(self, config: Config) -> None:
        password = password_in(self._board.read(PASSWORD_FILE) or b"")
        if password is None or self._wishes.new_password:
            password = new_password(os.urandom)
            self.files[PASSWORD_FILE] = password_file(password)
        if config["page"]["enabled"]:
            self._lines.append(f"The node's page is at {page_address(config, self._name)}")
        if config["page"]["setup_button"]:
            self._lines.append(
                f"To set the node up from a phone, hold BOOT for {HOLD_S} s and join the Wi-Fi "
                f"network {self._name}."
            )
        if not (config["page"]["enabled"] or config["page"]["setup_button"]):
            self._lines.append("Its page is off. Keep the password, in case you turn that on.")
        self._lines.append(
            f"The node's {'new ' * (PASSWORD_FILE in self.files)}password is {password}"
        )
