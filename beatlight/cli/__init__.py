"""Runs the command line. Each command is one file here, which only parses and prints."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from beatlight.cli.support import windows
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
    "profile": "list a DMX lamp's modes, and what each channel is sent",
    "find-address": "find a DMX lamp's address by lighting it",
}
INTERRUPTED = 130
DEBUG = "--debug"

log = logging.getLogger(__name__)


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises `UsageError`, so that a mistake gets one line."""

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")


def _dispatch(words: Sequence[str]) -> int:
    """Parses the command line, runs the command that it names, and returns its exit status."""
    parser = _Parser(prog="beatlight", description="Lights that move on the beat.")
    parser.add_argument("--version", action="store_true", help="print the version")
    parser.add_argument(DEBUG, action="store_true", help="log more; goes with any command")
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


def _without_debug(words: Sequence[str]) -> list[str]:
    """Takes `--debug` out by hand, so that `--d` is still short for `--duration`."""
    end = words.index("--") if "--" in words else len(words)
    return [word for word in words[:end] if word != DEBUG] + list(words[end:])


def _describe_system() -> None:
    for line in import_module("beatlight.doctor.report").describe_system():
        log.debug("%s", line)


def main(words: Sequence[str] | None = None) -> int:
    """Runs a command, and returns its exit status."""
    # Every array here is small: more BLAS threads would only spin. This must precede NumPy.
    for variable in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS":
        os.environ[variable] = "1"
    fill_closed_streams()
    words = sys.argv[1:] if words is None else words
    if sys.platform == "win32":
        windows.write_utf8()
        words = windows.expand_arguments(words)
    command = _without_debug(words)
    debug = len(command) < len(words)
    start_logging(debug)
    try:
        if debug:
            _describe_system()
        with checked_output():
            return _dispatch(command)
    except BeatlightError as error:
        log.error("%s", error)
        log.debug("it was raised here:", exc_info=True)
        return error.exit_status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # `| head` has seen enough
        return 1
    except Exception:
        log.exception("stopped by an unexpected error")
        return 1
