"""The addresses at which nodes and phones can reach this computer."""

import ipaddress
import socket

import psutil

EVERY_ADDRESS = "0.0.0.0"
# Interfaces that lead to containers, virtual machines or a VPN, and not to the house's network.
_VIRTUAL = (
    *("docker", "br-", "veth", "virbr", "vmnet", "vbox", "virtualbox", "vmware"),
    *("tun", "utun", "tap", "wg", "tailscale", "zt"),
)


def reachable_at(bound: str) -> list[str]:
    """For a socket that is bound to this address, the likeliest first. Loopback if it has none."""
    if bound not in (EVERY_ADDRESS, "::"):
        return [bound]
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    family = socket.AF_INET6 if ":" in bound else socket.AF_INET
    found = [
        (name.lower().startswith(_VIRTUAL), not address.is_private, str(address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == family
        for address in [ipaddress.ip_address(entry.address)]
        if not (address.is_loopback or address.is_link_local)
    ]
    return [address for *_, address in sorted(found)] or [from_this_computer(bound)]


def from_this_computer(bound: str) -> str:
    return {EVERY_ADDRESS: "127.0.0.1", "::": "::1"}.get(bound, bound)
