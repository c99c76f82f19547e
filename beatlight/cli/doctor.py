"""`beatlight doctor`"""

import argparse
from collections.abc import Iterator

from beatlight.board import Board
from beatlight.cli.support import options
from beatlight.config import find_config, load_config
from beatlight.doctor.finding import Finding
from beatlight.doctor.permissions import accounts, check_permissions
from beatlight.doctor.sound import LISTENING_S, check_microphone
from beatlight.doctor.supply import check_power
from beatlight.doctor.tracker import check_tracker
from beatlight.doctor.wiring import check_wiring
from beatlight.errors import printable

SERVICE_FOLDER = "/run/beatlight"  # systemd makes it for as long as the service runs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"It listens for {LISTENING_S:g} seconds, so play some music meanwhile."
    options.add_config(parser)


def _findings(arguments: argparse.Namespace) -> Iterator[Finding]:
    path, board = find_config(arguments.config), Board()
    config = load_config(path)
    yield Finding("ok", "settings", str(path or "no file, so the defaults"))
    yield from check_wiring(board, config)
    for account in accounts():
        yield from check_permissions(board, config, account)
    yield check_power(config.strip)
    yield check_tracker()
    yield check_microphone(config.audio, board.path(SERVICE_FOLDER).exists())


def run(arguments: argparse.Namespace) -> int:
    failed = False
    for finding in _findings(arguments):
        print(f"{finding.verdict:5} {finding.topic:12} {printable(finding.text)}", flush=True)
        if finding.mend:
            print(f"{'':18} -> {printable(finding.mend)}")
        failed |= finding.verdict == "FAIL"
    return int(failed)
