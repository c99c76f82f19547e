"""Runs `beatlight doctor`, which checks the board, the microphone and the power."""

import argparse
import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from beatlight.board import Board
from beatlight.cli.support import options
from beatlight.cli.support.pi_outputs import with_the_pis_strip
from beatlight.config import Config, dump_config, find_config, load_config
from beatlight.doctor.devices import check_devices
from beatlight.doctor.finding import Finding
from beatlight.doctor.page import PAGE_FILE, check_page, page_links
from beatlight.doctor.permissions import accounts, check_permissions
from beatlight.doctor.report import write_report
from beatlight.doctor.sound import LISTENING_S, check_microphone
from beatlight.doctor.supply import check_supplies
from beatlight.doctor.tracker import check_tracker
from beatlight.doctor.wiring import check_wiring
from beatlight.errors import BeatlightError
from beatlight.home_network import qr_code
from beatlight.redaction import redact

SERVICE_FOLDER = "/run/beatlight"  # systemd makes it for as long as the service runs

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"It listens for {LISTENING_S:g} seconds, so play some music meanwhile."
    options.add_config(parser)
    forms = parser.add_mutually_exclusive_group()
    forms.add_argument(
        "--report", action="store_true", help="print a report to paste into a bug, with no secret"
    )
    forms.add_argument(
        "--page",
        nargs="?",
        type=Path,
        const=Board().path(PAGE_FILE),
        metavar="FILE",
        help="only show the address of the service's page",
    )


def _checks(config: Config, board: Board) -> dict[str, Callable[[], Iterable[Finding]]]:
    """Returns a function that makes each check, by its topic."""
    return {
        "wiring": lambda: check_wiring(board, config),
        "permissions": lambda: [
            finding for each in accounts() for finding in check_permissions(board, config, each)
        ],
        "devices": lambda: check_devices(config, accounts()),
        "power": lambda: check_supplies(config),
        "tracker": lambda: [check_tracker()],
        "microphone": lambda: [check_microphone(config.audio, board.path(SERVICE_FOLDER).exists())],
    }


def _findings(config: Config, path: Path | None) -> Iterator[Finding]:
    """Runs every check, even if one of them breaks."""
    yield Finding("ok", "settings", str(path or "no file, so the defaults"))
    for topic, check in _checks(config, Board()).items():
        try:
            yield from check()
        except Exception as error:
            log.exception("checking the %s failed unexpectedly", topic)
            yield Finding("FAIL", topic, redact(f"the check itself failed: {error!r}"))


def _load(path: Path | None) -> Config:
    """Loads the settings as the service would, with a Pi's usual strip if they name none."""
    return with_the_pis_strip(load_config(path))


def _report(path: Path | None) -> int:
    """Prints the report. It leaves out the page's address, since that holds the token."""
    log.info("checking, which takes a few seconds")
    try:
        config = _load(path)
    except BeatlightError as error:
        findings, settings = [Finding("FAIL", "settings", str(error))], ""
    else:
        findings, settings = list(_findings(config, path)), dump_config(config)
    print(write_report((redact(str(finding)) for finding in findings), settings), end="")
    return int(any(finding.verdict == "FAIL" for finding in findings))


def _show_page(file: Path) -> None:
    """Prints the links and the QR code of the service's page."""
    try:
        links = page_links(file)
    except PermissionError:
        raise BeatlightError(f"{file} holds the page's token; run this with sudo") from None
    except OSError:
        links = []
    if not links:
        raise BeatlightError("the service has no page; run `sudo systemd/install.sh --web`")
    print("The page is at:", *links, sep="\n  ")
    by_number = links[1 if links[1:] else 0]  # which works on every phone
    print(qr_code(by_number, sys.stdout.encoding), end="")


def run(arguments: argparse.Namespace) -> int:
    """Prints each finding, or the report, or the page's address. Returns 1 if a check fails."""
    if arguments.page:
        _show_page(arguments.page)
        return 0
    path, failed = find_config(arguments.config), False
    if arguments.report:
        return _report(path)
    for finding in chain(_findings(_load(path), path), check_page(Board().path(PAGE_FILE))):
        print(finding, flush=True)
        failed |= finding.verdict == "FAIL"
    return int(failed)
