"""Declares and reads the options that several commands take."""

import argparse
import math
import re
from pathlib import Path

from msgspec import structs

from beatlight.audio.pcm import parse_format
from beatlight.config import Config
from beatlight.effects.arranging import EFFECTS
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.network.wled import WledSettings, parse_wled_address
from beatlight.tracking.settings import FASTEST_BPM, SLOWEST_BPM


def bpm_range(text: str) -> tuple[float, float]:
    """Reads a tempo range such as `90-180`."""
    match = re.fullmatch(r"\s*(\d+\.?\d*)\s*[-\u2013]\s*(\d+\.?\d*)\s*", text)
    if match:
        low, high = float(match[1]), float(match[2])
        if SLOWEST_BPM <= low < high <= FASTEST_BPM:
            return low, high
    limits = f"between {SLOWEST_BPM} and {FASTEST_BPM}"
    raise argparse.ArgumentTypeError(
        f'"{text}" is not allowed; use MIN-MAX {limits}, such as 90-180'
    )


def seconds(text: str) -> float:
    """Reads a number of seconds, which may not be negative."""
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f'"{text}" is not allowed; use a number of seconds')


def add_config(parser: argparse.ArgumentParser) -> None:
    """Adds the option `--config`."""
    usual = "default: ~/.config/beatlight/config.yaml, else /etc/beatlight/config.yaml"
    parser.add_argument("--config", type=Path, metavar="FILE", help=f"the settings ({usual})")


def add_bpm(parser: argparse.ArgumentParser) -> None:
    """Adds the option `--bpm`."""
    parser.add_argument("--bpm", type=bpm_range, metavar="MIN-MAX", help="follow only these tempi")


def with_bpm(config: Config, bpm: tuple[float, float] | None) -> Config:
    """Returns the settings limited to the range of `--bpm`, if that was given."""
    return structs.replace(config, tempo=config.tempo.limited_to(*bpm)) if bpm else config


def add_effect(parser: argparse.ArgumentParser) -> None:
    """Adds the option `--effect`."""
    names = [settings().name for settings in EFFECTS]
    parser.add_argument(
        "--effect", type=str.lower, choices=names, metavar="NAME", help=", ".join(names)
    )


def with_effect(config: Config, name: str | None) -> Config:
    """Returns the settings with the effect of `--effect`. If it is theirs, it keeps its keys."""
    if name in (None, config.effect.name):
        return config
    return structs.replace(config, effect=next(kind() for kind in EFFECTS if kind().name == name))


def led_count(text: str) -> int:
    """Reads a number of LEDs."""
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", text) and 1 <= int(text) <= MOST_LEDS:
        return int(text)
    raise argparse.ArgumentTypeError(f'"{text}" is not allowed; use a number from 1 to {MOST_LEDS}')


def raw_format(text: str) -> str:
    """Checks a format of samples such as `44100:16:2`, and returns it as it is."""
    try:
        parse_format(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def wled_address(text: str) -> WledSettings:
    """Reads `HOST[:HTTP_PORT]` as the settings of a WLED light."""
    try:
        return parse_wled_address(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
