"""Runs `beatlight test-strip`, which shows test patterns on the lights."""

import argparse
from collections.abc import Callable
from contextlib import closing

from beatlight.cli.support import options
from beatlight.cli.support.pi_outputs import with_the_pis_strip
from beatlight.cli.support.signals import interrupted_by_signals
from beatlight.config import find_config, load_config
from beatlight.config.room import Light, lights_of
from beatlight.doctor.patterns import order_corrections, patterns
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.lights import Pixels, dark_pixels
from beatlight.outputs.terminal import TerminalSettings
from beatlight.show.patterns import FRAME_S, PatternShow

BLANKING_S = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "On a Pi, stop the service first: sudo systemctl stop beatlight"
    options.add_config(parser)
    parser.add_argument(
        "--seconds", type=options.seconds, default=3, metavar="S", help="for each step (default 3)"
    )
    parser.add_argument("--off", action="store_true", help="only turn every LED off")


def _hold(show: PatternShow, pixels: Callable[[Light], Pixels], seconds: float) -> None:
    """Keeps sending a pattern for some seconds."""
    for _ in range(max(round(seconds / FRAME_S), 1)):
        show.show(pixels)


def run(arguments: argparse.Namespace) -> int:
    """Darkens the lights, and then shows each pattern and says what should be seen."""
    path = find_config(arguments.config)
    config = with_the_pis_strip(load_config(path))
    lights = [it for it in lights_of(config) if not isinstance(it.output, TerminalSettings)]
    if not lights and not arguments.off:
        raise UsageError("the settings name no strip; add one, such as `outputs: [{type: spi}]`")
    with (
        interrupted_by_signals(),
        closing(PatternShow(lights, str(path or ""))) as show,
    ):
        waits_s = [] if arguments.off else [light.output.dark_at_first_s for light in lights]
        _hold(show, lambda light: dark_pixels(light.chain.strip), BLANKING_S + max([0, *waits_s]))
        refusal = show.refusal()
        if refusal:  # only now, so that the other lights are still blanked
            raise refusal
        for pattern in () if arguments.off else patterns(show.lights):
            print(f"You should see {pattern.expected}.", flush=True)
            _hold(show, pattern.pixels, arguments.seconds)
        failing = show.failing()
        if failing:
            raise BeatlightError(f"{failing[0]} took no frames; check its address and cable")
    strips = [light for light in show.lights if not light.output.is_lamp]
    if strips and not arguments.off:
        _advise(strips)
    return 0


def _advise(lights: list[Light]) -> None:
    """Prints what to change if the colours or the length were wrong."""
    for order in dict.fromkeys(light.chain.strip.order for light in lights):
        print(f"\nOther colours? The order is {order} (a network controller has its own).")
        for seen, true_order in order_corrections(order):
            print(f"  If you saw {seen + ':':17} set it to {true_order}")
    print("  If neighbours differed: add a W (GRBW) for a strip with white, or take it away")
    lengths = ", ".join(f"{light.leds} for {printable(light.name)}" for light in lights)
    print(f"No last LED? leds is {lengths}: lower it. Short of the end? Raise it.")
