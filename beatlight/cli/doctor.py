"""`beatlight doctor`"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from beatlight.board import Board
from beatlight.cli.support import options
from beatlight.cli.support.pi_outputs import with_the_pis_strip
from beatlight.config import find_config, load_config
from beatlight.doctor.devices import check_devices
from beatlight.doctor.finding import Finding
from beatlight.doctor.page import PAGE_FILE, check_page, page_links, qr_code
from beatlight.doctor.permissions import accounts, check_permissions
from beatlight.doctor.sound import LISTENING_S, check_microphone
from beatlight.doctor.supply import check_power
from beatlight.doctor.tracker import check_tracker
from beatlight.doctor.wiring import check_wiring
from beatlight.errors import BeatlightError, printable

SERVICE_FOLDER = "/run/beatlight"  # systemd makes it for as long as the service runs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"It listens for {LISTENING_S:g} seconds, so play some music meanwhile."
    options.add_config(parser)
    parser.add_argument(
        "--page",
        nargs="?",
        type=Path,
        const=Board().path(PAGE_FILE),
        metavar="FILE",
        help="only show the address of the service's page",
    )


def _findings(arguments: argparse.Namespace) -> Iterator[Finding]:
    path, board = find_config(arguments.config), Board()
    config = with_the_pis_strip(load_config(path))
    yield Finding("ok", "settings", str(path or "no file, so the defaults"))
    yield from check_wiring(board, config)
    for account in accounts():
        yield from check_permissions(board, config, account)
    yield from check_devices(config, accounts())
    yield check_power(config.strip)
    yield check_tracker()
    yield check_microphone(config.audio, board.path(SERVICE_FOLDER).exists())
    yield from check_page(board.path(PAGE_FILE))


def _show_page(file: Path) -> None:
    try:
        links = page_links(file)
    except PermissionError:
        raise BeatlightError(f"{file} holds the page's token; run this with sudo") from None
    except OSError:
        links = []
    if not links:
        raise BeatlightError("the service has no page; run `sudo systemd/install.sh --web`")
    print("The page is at:", *links, sep="\n  ")
    if "utf" in sys.stdout.encoding.lower():
        print(qr_code(links[1 if links[1:] else 0]), end="")  # a number works on every phone


def run(arguments: argparse.Namespace) -> int:
    if arguments.page:
        _show_page(arguments.page)
        return 0
    failed = False
    for finding in _findings(arguments):
        print(f"{finding.verdict:5} {finding.topic:12} {printable(finding.text)}", flush=True)
        if finding.mend:
            print(f"{'':18} -> {printable(finding.mend)}")
        failed |= finding.verdict == "FAIL"
    return int(failed)
