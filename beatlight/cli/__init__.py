"""The command line: one file a command, parsing and printing only."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from beatlight.cli.support.logs import start_logging
from beatlight.cli.support.streams import checked_output, fill_closed_streams
from beatlight.errors import BeatlightError, UsageError

# Each is a module here with `add_arguments(parser)` and `run(arguments) -> exit status`.
COMMANDS = {
    "run": "listen, and light the strip",
    "setup": "answer a few questions, and get a settings file",
    "analyze": "find the tempo of audio files",
    "preview": "draw the show for an audio file as a picture",
    "compare": "score the tempo methods against known tempi",
    "config": "check the settings and print them",
    "devices": "list the microphones and other inputs",
    "doctor": "check the board, the microphone and the power",
    "test-strip": "show test patterns, to set colour order and length",
}
INTERRUPTED = 130

log = logging.getLogger(__name__)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")


def _dispatch(words: Sequence[str]) -> int:
    parser = _Parser(prog="beatlight", description="Lights that move on the beat.")
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name in words[:1]:  # only the chosen command pays for its imports
            module = import_module(f"beatlight.cli.{name.replace('-', '_')}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if arguments.version:
        print("beatlight", import_module("importlib.metadata").version("beatlight"))
        return 0
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return UsageError.exit_status
    status: int = arguments.run(arguments)
    return status


def main(words: Sequence[str] | None = None) -> int:
    # Every array here is small: more BLAS threads would only spin. This must precede NumPy.
    for variable in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS":
        os.environ[variable] = "1"
    fill_closed_streams()
    start_logging()
    try:
        with checked_output():
            return _dispatch(sys.argv[1:] if words is None else words)
    except BeatlightError as error:
        log.error("%s", error)
        return error.exit_status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # `| head` has seen enough
        return 1
