"""`beatlight test-strip`"""

import argparse
import signal
import time
from contextlib import closing

from beatlight import timebase
from beatlight.cli.support import options
from beatlight.cli.support.pi_outputs import with_the_pis_strip
from beatlight.cli.support.signals import stopping_on_signals
from beatlight.config import find_config, load_config
from beatlight.doctor.patterns import order_mends, patterns
from beatlight.errors import BeatlightError, UsageError
from beatlight.lights import Pixels, dark_pixels
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.terminal import Terminal
from beatlight.show.fanout import Fanout, configured_outputs
from beatlight.tracking import BeatState

OPENING_S = 2.0
# Network controllers go back to their own effects unless frames keep coming.
FPS = 10
BLANKING_S = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Stop the service first: sudo systemctl stop beatlight"
    options.add_config(parser)
    parser.add_argument(
        "--seconds", type=options.seconds, default=3, metavar="S", help="for each step (default 3)"
    )
    parser.add_argument("--off", action="store_true", help="only turn every LED off")


def _hold(fanout: Fanout, pixels: Pixels, seconds: float) -> None:
    for _ in range(max(round(seconds * FPS), 1)):
        fanout.offer([Frame(pixels, BeatState(), timebase.now())])
        if refusal := fanout.refusal():  # only now, so that the other outputs are still blanked
            raise refusal
        time.sleep(1 / FPS)


def _interrupt() -> None:
    signal.default_int_handler(signal.SIGINT, None)


def run(arguments: argparse.Namespace) -> int:
    config = with_the_pis_strip(load_config(find_config(arguments.config)))
    strip = config.strip
    outputs = [
        each
        for each in configured_outputs(config)
        if isinstance(each, Output) and not isinstance(each, Terminal)
    ]
    if not outputs and not arguments.off:
        raise UsageError("the settings name no strip; add one, such as `outputs: [{type: spi}]`")
    with stopping_on_signals(_interrupt, "SIGHUP"), closing(Fanout(outputs, FPS)) as fanout:
        fanout.wait_until_tried(OPENING_S)
        _hold(fanout, dark_pixels(strip), BLANKING_S)
        for pattern in () if arguments.off else patterns(strip, outputs):
            print(f"You should see {pattern.expected}.", flush=True)
            _hold(fanout, pattern.pixels, arguments.seconds)
        if failing := fanout.failing():
            raise BeatlightError(
                f"{next(iter(failing))} took no frames; check its address and cable"
            )
    if not arguments.off:
        print(f"\nOther colours? strip.order is {strip.order} (a network controller has its own).")
        for seen, order in order_mends(strip.order):
            print(f"  If you saw {seen + ':':17} set it to {order}")
        print("  If neighbours differed: add a W (GRBW) for a strip with white, or take it away")
        print(f"No last LED? strip.leds is {strip.leds}: lower it. Short of the end? Raise it.")
    return 0
