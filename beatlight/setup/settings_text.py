"""Writes the answers as a settings file with comments."""

import json
import math
from collections.abc import Sequence

import yaml

from beatlight.config import Config
from beatlight.config.writing import in_brief
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.lamps.settings import LampSettings

TEMPLATE = """\
# Written by `beatlight setup`. `beatlight config` prints every setting that you could add.

audio:
  device: {device}  # part of a name from `beatlight devices`; null is the default microphone

strip:
  brightness: {brightness:g}  # of all the lights, 0 to 1

effect: {effect}  # auto follows the song; or name one effect, such as wave, ripple or aurora
idle: {idle}  # with no music: glow, off, or release to give WLED and lamps their own light back
latency_ms: {latency_ms:g}  # raise it if the light is late, lower it if it is early

# max_current_ma is 80% of what a light's supply gives; brighter frames are dimmed.
# Lights share one picture once they have a place: on the page, or as `from: [0, 0], to: [2, 0]`.
lights:
{lights}"""
# What setup does not ask about, and so takes over from the file that it replaces.
KEPT_SECTIONS = ("tempo", "presets", "web", "mqtt", "analysis")


def _inline(value: object) -> str:
    """Returns settings as one line of YAML, without their defaults."""
    return yaml.safe_dump(
        [in_brief(value)],
        default_flow_style=True,
        sort_keys=False,
        width=math.inf,
        allow_unicode=True,
    ).strip()[1:-1]


def _listed(entries: Sequence[object]) -> str:
    """Returns settings as a YAML list, with an entry a line."""
    return "".join(f"  - {_inline(entry)}\n" for entry in entries)


def settings_text(
    device: str | None,
    lights: Sequence[OutputSettings],
    effect: str,
    replaced: Config | None = None,
) -> str:
    """Returns the file, with the presets, clocks and the like of the one that it replaces."""
    # People live by the light of their smart lamps, and a dim glow is no light to read by.
    idle = "release" if any(isinstance(light, LampSettings) for light in lights) else "glow"
    old, usual = replaced or Config(), Config()
    text = TEMPLATE.format(
        device=json.dumps(device),
        brightness=old.strip.brightness,
        effect=effect,
        idle=idle if old.idle == usual.idle else _inline(old.idle),
        latency_ms=old.latency_ms,
        lights=_listed(lights),
    )
    clocks = tuple(each for each in old.outputs if not isinstance(each, OutputSettings))
    if clocks:
        text += "\noutputs:\n" + _listed(clocks if lights else (*usual.outputs, *clocks))
    for name in KEPT_SECTIONS:
        section = getattr(old, name)
        if section != getattr(usual, name):
            is_list = isinstance(section, tuple)
            text += (
                f"\n{name}:\n{_listed(section)}" if is_list else f"\n{name}: {_inline(section)}\n"
            )
    return text
