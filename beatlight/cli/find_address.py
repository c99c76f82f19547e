"""Runs `beatlight find-address`, which finds a DMX lamp's address by lighting it."""

import argparse
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any

from beatlight import timebase
from beatlight.cli.support import options
from beatlight.cli.support.signals import interrupted_by_signals
from beatlight.config import Config, find_config, load_config
from beatlight.config.room import Light, lights_of
from beatlight.control.lights import find_light
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.lights import dark_pixels
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import Frame, Output, Share
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.profiles.searching import find_address, trial_levels
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.setup.questions import ask, confirm
from beatlight.tracking import BeatState

LEVEL = 128
COLOURS = ((LEVEL, 0, 0), (0, LEVEL, 0), (0, 0, LEVEL))
# Together under the three seconds for which most lamps want a reset to be held.
LIT_S, DARK_S = 0.6, 0.2
FRAME_S = 0.04
WARNING = """\
This sends levels to every channel of the universe. A fog machine or a laser would obey them.
Unplug every DMX device but this lamp. It may move or strobe, so do not look into it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Stop the service first: sudo systemctl stop beatlight"
    parser.add_argument("light", nargs="?", metavar="NAME", help="a light that has a profile")
    options.add_config(parser)


def _has_profile(light: Light) -> bool:
    return isinstance(light.output, DmxSettings) and bool(light.output.profile)


def _chosen(config: Config, name: str | None) -> Light:
    """Returns the lamp of this name, or the only lamp with a profile if none is named."""
    lamps = list(filter(_has_profile, lights_of(config)))
    if not lamps:
        raise UsageError("no light has a profile; add the lamp under lights, with any address")
    named = lamps if name is None else [find_light(config, name)]
    if len(named) > 1 or not _has_profile(named[0]):
        names = ", ".join(light.name for light in lamps)
        raise UsageError(printable(f"name one of the lights that have a profile: {names}"))
    return named[0]


def _hold(output: Output[Any], levels: bytes, seconds: float) -> None:
    """Sends these levels to the universe, from channel 1 on, for some seconds."""
    pixels, state = dark_pixels(output.strip)[:1], BeatState()
    shares = [Share(output.settings.holding(1, levels), pixels, state)]
    for _ in range(round(seconds / FRAME_S)):
        output.send(Frame(pixels, state, timebase.now(), shares=shares))
        time.sleep(FRAME_S)


def _answer(text: str) -> str:
    """Reads a typed answer as y, n or a."""
    if text[:1].lower() not in ("y", "n", "a"):
        raise ValueError("Type y, n, or a to see it again.")
    return text[0].lower()


def _lights_up(output: Output[Any], addresses: Sequence[int]) -> bool:
    """Lights the lamp as if it were at each of these addresses, and asks whether it did."""
    answer, personality = "a", output.settings.personality
    has_colours = any(it.wheel or it.filters or len(it.leds) > 2 for it in personality.cells)
    expected = "go red, then green, then blue" if has_colours else "light up three times"
    while answer == "a":
        print("Watch the lamp.", flush=True)
        for colour in COLOURS:
            _hold(output, trial_levels(personality, colour, addresses), LIT_S)
            _hold(output, trial_levels(personality, (0, 0, 0), addresses), DARK_S)
        _hold(output, bytes(UNIVERSE_CHANNELS), 2 * FRAME_S)
        answer = ask(f"Did all of it {expected}? (y/n, or a for again)", _answer, "n")
    return answer == "y"


def run(arguments: argparse.Namespace) -> int:
    """Warns the user, narrows the address down question by question, and prints it."""
    light = _chosen(load_config(find_config(arguments.config)), arguments.light)
    name = printable(light.name)
    print(WARNING)
    if not confirm("Is it the only device on the cable?", usual=False):
        return 1
    output = OUTPUTS[type(light.output)](light.output, light.chain.strip)
    with interrupted_by_signals(), closing(output):
        channels = len(output.settings.personality.resting)
        try:
            output.open()
            address = find_address(channels, partial(_lights_up, output))
        except OSError as error:
            raise BeatlightError(f"{name} took no frames ({error.strerror or error})") from None
        finally:
            with suppress(Exception):  # it may never have opened
                _hold(output, bytes(UNIVERSE_CHANNELS), 2 * FRAME_S)
    if address is None:
        advice = "check its cable, its universe, and that it is in DMX and in that mode"
        raise BeatlightError(f"{name} answered at no address; {advice}")
    print(f"Found it. Give {name} `address: {address}`.")
    return 0
