"""Tells the user where the page is, and how to get it onto a phone."""

import logging
import sys
from contextlib import suppress

from beatlight.home_network import own_addresses, own_name, qr_code
from beatlight.terminals import is_terminal
from beatlight.web.address import Address, ip_address, is_this_machine_only
from beatlight.web.tokens import Token

log = logging.getLogger(__name__)


def links(address: Address, token: Token, external_url: str | None) -> list[str]:
    """Returns the links to the page, beginning with the one that is surest to work on a phone."""
    ip = ip_address(address.host)
    hosts = [*own_addresses(), own_name()] if ip and ip.is_unspecified else [address.host]
    urls = [f"http://{address._replace(host=host)}/" for host in hosts]
    if external_url:
        urls.insert(0, external_url.removesuffix("/") + "/")
    fragment = f"#token={token.text}" if token.text and not token.is_users_own else ""
    return [url + fragment for url in urls]


def announce(address: Address, token: Token, external_url: str | None) -> int:
    """Logs the page's links. A terminal also gets a QR code, if a phone can reach the page.

    Returns how many rows the links and the code take, or 0 if there is no code.
    """
    first, *others = links(address, token, external_url)
    log.info("the page is at %s", first)  # scripts take the last word of this line
    if is_this_machine_only(address.host) and not external_url:
        log.info("only this computer can open it; for a phone, use --phone")
        return 0
    for link in others:
        log.info("and at %s", link)
    code = qr_code(first, sys.stderr.encoding) if is_terminal(sys.stderr) else ""
    if not code:
        return 0
    with suppress(OSError):
        sys.stderr.write(code)
    return 1 + len(others) + code.count("\n")
