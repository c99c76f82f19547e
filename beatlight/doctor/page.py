"""Finds the address of the service's page, with its token, for those who may read that."""

import re
from collections.abc import Iterator
from pathlib import Path

from beatlight.doctor.finding import Finding
from beatlight.home_network import own_addresses, own_name

# `install.sh --web` writes it. It is outside /etc/beatlight, which the service may write.
PAGE_FILE = "/etc/beatlight-web.env"


def page_links(file: Path) -> list[str]:
    """Returns the links to the service's page. Raises `OSError` if its file cannot be read."""
    text = file.read_text(errors="replace")
    token = re.search(r"""(?m)^BEATLIGHT_WEB_TOKEN=["']?([\w-]+)""", text)
    port = re.search(r"(?m)^BEATLIGHT_PAGE=.*?(\d+)\W*$", text)
    if not (token and port):
        return []
    hosts = [own_name(), *own_addresses()]
    return [f"http://{host}:{port[1]}/#token={token[1]}" for host in hosts]


def check_page(file: Path) -> Iterator[Finding]:
    """Reports the links to the service's page, if it has one."""
    try:
        links = page_links(file)
    except FileNotFoundError:
        return
    except OSError:
        yield Finding("ok", "page", "it is on; `sudo beatlight doctor --page` shows its address")
        return
    if not links:
        advice = "remove it, and run `sudo systemd/install.sh --web`"
        yield Finding("warn", "page", f"{file} names no token and port", advice)
    yield from (Finding("ok", "page", link) for link in links)
