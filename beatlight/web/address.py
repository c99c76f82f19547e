"""The address at which the page listens, as `--web` and `--phone` give it."""

import argparse
import ipaddress
import re
from typing import NamedTuple

from beatlight.errors import BeatlightError

EVERY_NETWORK, USUAL_PORT = "0.0.0.0", 8080


class CannotListenError(BeatlightError):
    """The address cannot be had now, but the network may yet come up or the port come free."""


class Address(NamedTuple):
    """A host and a port."""

    host: str
    port: int  # 0: any that is free

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """Returns the host as an IP address, or None if it is a name."""
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_this_machine_only(host: str) -> bool:
    """Tells whether the host is `localhost` or a loopback address."""
    ip = ip_address(host)
    return ip.is_loopback if ip else host == "localhost"


def parse_address(text: str) -> Address:
    """Reads `[HOST:]PORT`. With no host, the page is for this machine only."""
    name, ipv6 = r"[\w-]{1,63}(?:\.[\w-]{1,63})*", r"[\w:.%]{2,63}"
    match = re.fullmatch(rf"(?:(?:({name})|\[({ipv6})\])?:)?(\d{{1,5}})", text.strip(), re.ASCII)
    if not match or int(match[3]) > 65535:
        raise argparse.ArgumentTypeError(
            f'"{text}" is not allowed; use a port such as 8080, or HOST:PORT such as 0.0.0.0:8080'
        )
    return Address((match[1] or match[2] or "127.0.0.1").lower(), int(match[3]))


def parse_phone_port(text: str) -> Address:
    """Reads the port of `--phone`, which serves every network that this machine is on."""
    if not re.fullmatch(r"\d{1,5}", text.strip(), re.ASCII) or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not allowed; use a port such as 8080')
    return Address(EVERY_NETWORK, int(text))
