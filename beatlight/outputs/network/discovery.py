"""Finds devices by mDNS. It asks the whole local network, so only when told to."""

import time
from typing import Any, NamedTuple

from beatlight.installing import require

WLED_SERVICE = "_wled._tcp.local."
LISTENING_S = 3.0
DETAILS_MS = 1000


class Found(NamedTuple):
    """A device that has announced itself."""

    name: str
    address: str  # from the record itself, since looking its name up can fail
    http_port: int


def find_controllers() -> list[Found]:
    """Returns the WLED controllers on the local network."""
    return find_services(WLED_SERVICE)


def find_services(service: str) -> list[Found]:
    """Listens for a few seconds, and returns the devices that offer an mDNS service."""
    require("zeroconf", "searching the network")
    from zeroconf import IPVersion, ServiceBrowser, Zeroconf

    names: set[str] = set()

    def note(name: str, **_: Any) -> None:
        names.add(name)

    with Zeroconf(ip_version=IPVersion.V4Only) as network:
        browser = ServiceBrowser(network, service, handlers=[note])
        time.sleep(LISTENING_S)
        browser.cancel()
        records = [network.get_service_info(service, name, DETAILS_MS) for name in sorted(names)]
    return [
        Found(record.get_name(), addresses[0], record.port or 80)
        for record in records
        if record and (addresses := record.parsed_addresses(IPVersion.V4Only))
    ]
