"""How a phone finds this machine: its name, its addresses, and a QR code of a link."""

import io
import ipaddress
import re
import socket
from contextlib import suppress

MOST_ADDRESSES = 2
# Adapters of containers, virtual machines and VPNs, which a phone on the Wi-Fi does not reach.
VIRTUAL_ADAPTER = re.compile(
    r"^(docker|br-|veth|virbr|vmnet|vboxnet|u?tun|wg|tailscale|zt)|virtual|vpn", re.IGNORECASE
)


def own_name() -> str:
    """Returns the name that outlasts a change of network. Some phones cannot look it up."""
    return socket.gethostname().partition(".")[0] + ".local"


def own_addresses() -> list[str]:
    """Returns this machine's IPv4 addresses, the likeliest to be on the home network first.

    If ifaddr is missing it returns none.
    """
    ranked = []
    with suppress(ImportError, OSError):
        import ifaddr

        for adapter in ifaddr.get_adapters():
            is_virtual = bool(VIRTUAL_ADAPTER.search(adapter.nice_name))
            for ip in (ipaddress.IPv4Address(each.ip) for each in adapter.ips if each.is_IPv4):
                if not (ip.is_loopback or ip.is_link_local):
                    ranked.append((is_virtual, not str(ip).startswith("192.168."), str(ip)))
    return [address for *_, address in sorted(ranked)[:MOST_ADDRESSES]]


def qr_code(link: str, encoding: str) -> str:
    """Returns lines for a terminal, black on white whatever its own colours.

    It returns nothing if segno is missing, or if the encoding has no block characters.
    """
    try:
        import segno
    except ImportError:
        return ""
    if "utf" not in encoding.lower():
        return ""
    picture = io.StringIO()
    segno.make_qr(link, error="l").terminal(picture, border=2, compact=True)
    return "".join(f"\x1b[97;40m{line}\x1b[0m\n" for line in picture.getvalue().splitlines())
