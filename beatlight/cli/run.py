"""`beatlight run`"""

import argparse
import math
import signal
from contextlib import ExitStack, closing
from functools import partial

from msgspec import structs

from beatlight.audio.inputs import open_source
from beatlight.cli import options
from beatlight.config import Config, find_config, load_config
from beatlight.outputs.terminal import TerminalSettings
from beatlight.show.event_log import STANDARD_OUTPUT, EventLog
from beatlight.show.hints import Hints
from beatlight.show.loop import Show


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


def with_flags(config: Config, arguments: argparse.Namespace) -> Config:
    outputs = (TerminalSettings(),) if arguments.sim else config.outputs
    if arguments.events == STANDARD_OUTPUT:  # the events must have it to themselves
        outputs = tuple(
            structs.replace(output, stream="stderr")
            if isinstance(output, TerminalSettings)
            else output
            for output in outputs
        )
    return structs.replace(options.with_bpm(config, arguments.bpm), outputs=outputs)


def run(arguments: argparse.Namespace) -> int:
    config = with_flags(load_config(find_config(arguments.config)), arguments)
    show = Show(config, partial(open_source, named=arguments.input, simulating=arguments.sim))
    show.observers.append(Hints())
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: show.stop())
    with ExitStack() as stack:
        if arguments.events:
            show.observers.append(stack.enter_context(closing(EventLog(arguments.events))))
        show.run(arguments.duration)
    return 0
