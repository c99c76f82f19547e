"""Options that several commands take."""

import argparse
import math
import re
from pathlib import Path

from msgspec import structs

from beatlight.config import Config
from beatlight.tracking.settings import FASTEST_BPM, SLOWEST_BPM


def bpm_range(text: str) -> tuple[float, float]:
    if match := re.fullmatch(r"\s*(\d+\.?\d*)\s*[-\u2013]\s*(\d+\.?\d*)\s*", text):
        low, high = float(match[1]), float(match[2])
        if SLOWEST_BPM <= low < high <= FASTEST_BPM:
            return low, high
    limits = f"between {SLOWEST_BPM} and {FASTEST_BPM}"
    raise argparse.ArgumentTypeError(
        f'"{text}" is not allowed; use MIN-MAX {limits}, such as 90-180'
    )


def seconds(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f'"{text}" is not allowed; use a number of seconds')


def add_config(parser: argparse.ArgumentParser) -> None:
    usual = "default: ~/.config/beatlight/config.yaml, else /etc/beatlight/config.yaml"
    parser.add_argument("--config", type=Path, metavar="FILE", help=f"the settings ({usual})")


def add_bpm(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--bpm", type=bpm_range, metavar="MIN-MAX", help="the tempo range")


def with_bpm(config: Config, bpm: tuple[float, float] | None) -> Config:
    return structs.replace(config, tempo=config.tempo.with_range(*bpm)) if bpm else config
