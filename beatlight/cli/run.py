"""`beatlight run`"""

import argparse
import logging
import math
from contextlib import ExitStack, closing

from msgspec import structs

from beatlight.audio.inputs import DEMO, is_recording, open_source
from beatlight.cli.support import options
from beatlight.cli.support.logs import unattended_logging
from beatlight.cli.support.signals import obeying_signals
from beatlight.config import Config
from beatlight.config.files import SettingsFile
from beatlight.outputs.terminal import TerminalSettings
from beatlight.show.event_log import STANDARD_OUTPUT, EventLog, refuse_to_overwrite
from beatlight.show.hints import Hints
from beatlight.show.loop import Show
from beatlight.show.service import Service, output_is_logged
from beatlight.web import open_page
from beatlight.web.address import parse_address

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sim", action="store_true", help="show the strip in the terminal instead")
    options.add_config(parser)
    parser.add_argument(
        "--input",
        metavar="DEVICE|FILE|demo",
        help="part of a microphone's name, a file, or the demo",
    )
    options.add_bpm(parser)
    parser.add_argument(
        "--duration",
        type=options.seconds,
        default=math.inf,
        metavar="S",
        help="stop after this many seconds",
    )
    parser.add_argument("--events", metavar="FILE|-", help="write beats and tempo as JSON lines")
    parser.add_argument(
        "--web", type=parse_address, metavar="[HOST:]PORT", help="serve the control page"
    )


def with_flags(config: Config, arguments: argparse.Namespace) -> Config:
    outputs = (TerminalSettings(),) if arguments.sim else config.outputs
    if arguments.events == STANDARD_OUTPUT:  # the events must have it to themselves
        outputs = tuple(
            structs.replace(output, stream="stderr")
            if isinstance(output, TerminalSettings)
            else output
            for output in outputs
        )
    if output_is_logged() and any(isinstance(output, TerminalSettings) for output in outputs):
        log.warning(
            "the terminal output would fill the log, and is left out; name a strip in outputs"
        )
        outputs = tuple(output for output in outputs if not isinstance(output, TerminalSettings))
    if arguments.input and not is_recording(arguments.input):
        config = structs.replace(
            config, audio=structs.replace(config.audio, device=arguments.input)
        )
    return structs.replace(options.with_bpm(config, arguments.bpm), outputs=outputs)


def run(arguments: argparse.Namespace) -> int:
    settings = SettingsFile(arguments.config)
    if arguments.events:
        plays_file = arguments.input != DEMO and is_recording(arguments.input or "")
        in_use = {
            "the input": arguments.input if plays_file else None,
            "the settings": settings.path,
        }
        refuse_to_overwrite(arguments.events, in_use)

    def load() -> Config:
        return with_flags(settings.load(), arguments)

    show: Show = Show(
        load(),
        lambda audio: open_source(audio, arguments.input, arguments.sim, lambda: show.stopping),
    )
    show.observers.append(Hints())
    with ExitStack() as stack:
        stack.enter_context(obeying_signals(show, load))
        stack.enter_context(unattended_logging())
        show.observers.append(stack.enter_context(closing(Service(show))))
        if arguments.events:
            show.observers.append(stack.enter_context(EventLog(arguments.events)))
            show.attend(math.inf)
        if arguments.web:
            stack.enter_context(open_page(show, arguments.web, settings, output_is_logged()))
        show.run(arguments.duration)
    return 0
