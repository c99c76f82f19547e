"""The address of the service's page, with its token, for those who may read that."""

import io
import re
import socket
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from beatlight.doctor.finding import Finding

# `install.sh --web` writes it. It is outside /etc/beatlight, which the service may write.
PAGE_FILE = "/etc/beatlight-web.env"


def _own_addresses() -> list[str]:
    """The name first, because it outlasts a change of network. Some phones cannot look it up."""
    listed = ""
    with suppress(OSError, subprocess.SubprocessError):
        listed = subprocess.run(
            ["hostname", "-I"], capture_output=True, text=True, timeout=5
        ).stdout
    name = socket.gethostname().partition(".")[0] + ".local"
    return [name, *(address for address in listed.split() if "." in address)][:3]


def page_links(file: Path) -> list[str]:
    """Raises `OSError` if the file cannot be read."""
    text = file.read_text(errors="replace")
    token = re.search(r"""(?m)^BEATLIGHT_WEB_TOKEN=["']?([\w-]+)""", text)
    port = re.search(r"(?m)^BEATLIGHT_PAGE=.*?(\d+)\W*$", text)
    if not (token and port):
        return []
    return [f"http://{host}:{port[1]}/#token={token[1]}" for host in _own_addresses()]


def check_page(file: Path) -> Iterator[Finding]:
    try:
        links = page_links(file)
    except FileNotFoundError:
        return
    except OSError:
        yield Finding("ok", "page", "it is on; `sudo beatlight doctor --page` shows its address")
        return
    if not links:
        mend = "remove it, and run `sudo systemd/install.sh --web`"
        yield Finding("warn", "page", f"{file} names no token and port", mend)
    yield from (Finding("ok", "page", link) for link in links)


def qr_code(link: str) -> str:
    """Black on white whatever the terminal's own colours, or nothing without the `web` extra."""
    try:
        import segno
    except ImportError:
        return ""
    segno.make_qr(link, error="l").terminal(picture := io.StringIO(), border=2, compact=True)
    return "".join(f"\x1b[97;40m{line}\x1b[0m\n" for line in picture.getvalue().splitlines())
