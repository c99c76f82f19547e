"""Where the page listens."""

import argparse
import ipaddress
import re
from typing import NamedTuple

from beatlight.errors import BeatlightError


class CannotListenError(BeatlightError):
    """The network may yet come up, or the port come free."""


class Address(NamedTuple):
    host: str
    port: int  # 0: any that is free

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_this_machine_only(host: str) -> bool:
    ip = ip_address(host)
    return ip.is_loopback if ip else host == "localhost"


def parse_address(text: str) -> Address:
    name, ipv6 = r"[\w-]{1,63}(?:\.[\w-]{1,63})*", r"[\w:.%]{2,63}"
    match = re.fullmatch(rf"(?:(?:({name})|\[({ipv6})\])?:)?(\d{{1,5}})", text.strip(), re.ASCII)
    if not match or int(match[3]) > 65535:
        raise argparse.ArgumentTypeError(
            f'"{text}" is not allowed; use a port such as 8080, or HOST:PORT such as 0.0.0.0:8080'
        )
    return Address((match[1] or match[2] or "127.0.0.1").lower(), int(match[3]))
