"""Runs `beatlight run`, the live show."""

import argparse
import logging
import math
import os
import sys
from contextlib import ExitStack, closing
from typing import Any

from msgspec import structs

from beatlight.audio.inputs import DEMO, Input, open_source
from beatlight.audio.settings import STANDARD_INPUT
from beatlight.cli.support import options
from beatlight.cli.support.console import Console
from beatlight.cli.support.keys import reading_keys
from beatlight.cli.support.logs import unattended_logging
from beatlight.cli.support.pi_outputs import with_the_pis_strip
from beatlight.cli.support.signals import obeying_signals
from beatlight.config import Config
from beatlight.config.files import SettingsFile
from beatlight.control.changes import checked
from beatlight.control.controls import Controls
from beatlight.errors import UsageError
from beatlight.lights import StripSettings
from beatlight.mqtt import Bridge
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.network.wled import WledSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.settings import SettingError
from beatlight.show.event_log import STANDARD_OUTPUT, EventLog, refuse_to_overwrite
from beatlight.show.hints import Hints
from beatlight.show.loop import Show
from beatlight.show.service import Service, output_is_logged
from beatlight.terminals import is_screen, is_terminal
from beatlight.web import open_page
from beatlight.web.address import USUAL_PORT, parse_address, parse_phone_port
from beatlight.wires.destination import DestinationSettings

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs = parser.add_mutually_exclusive_group()
    outputs.add_argument(
        "--sim", action="store_true", help="show the lights in the terminal instead"
    )
    outputs.add_argument(
        "--wled",
        type=options.wled_address,
        action="append",
        metavar="HOST[:HTTP_PORT]",
        help="light this controller instead; give it once for each",
    )
    options.add_config(parser)
    parser.add_argument(
        "--input",
        metavar="NAME",
        help="part of a microphone's name, system, a file, a pipe, - for standard input, or demo",
    )
    parser.add_argument(
        "--raw",
        type=options.raw_format,
        metavar="RATE:BITS:CHANNELS",
        help="of a pipe (44100:16:2)",
    )
    options.add_effect(parser)
    parser.add_argument("--leds", type=options.led_count, metavar="N", help="the strip's length")
    options.add_bpm(parser)
    parser.add_argument(
        "--duration",
        type=options.seconds,
        default=math.inf,
        metavar="S",
        help="stop after this many seconds",
    )
    parser.add_argument("--events", metavar="FILE|-", help="write beats and tempo as JSON lines")
    page = parser.add_mutually_exclusive_group()
    page.add_argument(
        "--phone",
        dest="web",
        nargs="?",
        type=parse_phone_port,
        const=str(USUAL_PORT),
        metavar="PORT",
        help="serve the control page to your home network, and show its QR code",
    )
    page.add_argument(
        "--web",
        type=parse_address,
        metavar="[HOST:]PORT",
        help="serve the control page; with only a port, to this computer alone",
    )
    parser.add_argument(
        "--new-token", action="store_true", help="give the page a new link, and end the old one"
    )
    # Scripts may have shortened these two, and the short forms now fit newer flags as well.
    parser.add_argument("--e", dest="events", help=argparse.SUPPRESS)
    parser.add_argument("--w", dest="web", type=parse_address, help=argparse.SUPPRESS)


def _address(light: OutputSettings) -> tuple[str, int] | None:
    """Returns a WLED light's host and HTTP port, or None for any other kind."""
    return (light.host, light.http_port) if isinstance(light, WledSettings) else None


def _lights(config: Config, arguments: argparse.Namespace) -> tuple[OutputSettings, ...]:
    """Returns the file's lights, or with `--wled` only those of them that it names."""
    named = [_address(each) for each in arguments.wled or ()]
    return tuple(each for each in config.lights if not named or _address(each) in named)


def _outputs(config: Config, arguments: argparse.Namespace) -> tuple[DestinationSettings, ...]:
    """Returns the outputs to run, as `--wled`, `--sim` and `--events` change the file's."""
    if arguments.wled:
        written = [_address(each) for each in config.lights]
        unwritten = (each for each in arguments.wled if _address(each) not in written)
        return tuple(structs.replace(each, leds=arguments.leds) for each in unwritten)
    if arguments.sim and config.lights:  # the console shows them all, and none is opened
        return tuple(
            each
            for each in config.outputs
            if isinstance(each, OutputSettings) and not isinstance(each, TerminalSettings)
        )
    if output_is_logged() and not arguments.sim:
        config = with_the_pis_strip(config)
    outputs = (TerminalSettings(),) if arguments.sim else config.outputs
    if output_is_logged() and any(isinstance(output, TerminalSettings) for output in outputs):
        log.warning(
            "the terminal output would fill the log, and is left out; name a strip in outputs"
        )
        return tuple(output for output in outputs if not isinstance(output, TerminalSettings))
    if arguments.events != STANDARD_OUTPUT:
        return outputs
    return tuple(  # the events must have standard output to themselves
        structs.replace(output, stream="stderr") if isinstance(output, TerminalSettings) else output
        for output in outputs
    )


def with_flags(config: Config, arguments: argparse.Namespace) -> Config:
    """Returns the settings with the command line's options applied over them."""
    config = options.with_effect(options.with_bpm(config, arguments.bpm), arguments.effect)
    try:
        keys: dict[str, Any] = {"leds": arguments.leds} if arguments.leds else {}
        strip = StripSettings(**structs.asdict(config.strip) | keys)
    except SettingError as error:
        raise UsageError(f"--leds {arguments.leds}: strip.{error}") from None
    return checked(
        config,
        strip=strip,
        audio=Input(arguments.input, arguments.raw).over(config.audio),
        lights=_lights(config, arguments),
        outputs=_outputs(config, arguments),
    )


def _simulator(arguments: argparse.Namespace) -> TerminalSettings | None:
    """Returns the terminal on which `--sim` shows the lights, or None without that flag."""
    if not arguments.sim:
        return None
    return TerminalSettings(stream="stderr" if arguments.events == STANDARD_OUTPUT else "stdout")


def run(arguments: argparse.Namespace) -> int:
    """Builds the show with its keys, page, events and MQTT, and runs it until it is stopped."""
    settings, named = SettingsFile(arguments.config), Input(arguments.input, arguments.raw)
    config = with_flags(settings.load(), arguments)
    if arguments.raw and not config.audio.pipe:
        raise UsageError("--raw describes a pipe; name one with --input, or - for standard input")
    if config.audio.pipe == STANDARD_INPUT and is_terminal(sys.stdin):
        raise UsageError("--input - needs sound on standard input; pipe a player into it")
    if arguments.new_token and not arguments.web:
        raise UsageError("--new-token is for the control page; add --phone")
    if arguments.events:
        played = None if named.recording == DEMO else named.recording or config.audio.pipe
        refuse_to_overwrite(arguments.events, {"the input": played, "the settings": settings.path})
    show: Show = Show(
        config, lambda audio: open_source(audio, named, arguments.sim, lambda: show.stopping)
    )
    controls = Controls(show, settings, lambda written: with_flags(written, arguments))
    controls.is_simulated = arguments.sim
    has_keys = (is_screen(sys.stdout) or is_screen(sys.stderr)) and is_terminal(sys.stdin)
    show.has_controls = has_keys or bool(arguments.web)
    console = Console(show, controls, has_keys, _simulator(arguments))
    show.fanout.make, show.more_screens = console.make, console.screens
    show.fanout.settings_path = os.path.realpath(controls.path)
    show.observers += [Hints(), controls]
    with ExitStack() as stack:
        stack.enter_context(obeying_signals(show, controls.reload))
        stack.enter_context(unattended_logging())
        show.observers.append(stack.enter_context(closing(Service(show))))
        show.observers.append(stack.enter_context(closing(Bridge(show, controls))))
        if arguments.events:
            show.observers.append(stack.enter_context(EventLog(arguments.events)))
            show.attend(math.inf)
        if arguments.web:
            console.rows_to_keep = stack.enter_context(
                open_page(
                    controls, arguments.web, config.web, arguments.new_token, output_is_logged()
                )
            )
        if has_keys:
            stack.enter_context(reading_keys(console.on_key))
        show.run(arguments.duration)
    return 0
