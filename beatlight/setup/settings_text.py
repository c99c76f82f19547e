"""Writes the answers as a settings file with comments."""

import json

from msgspec import structs

from beatlight.lights import StripSettings
from beatlight.outputs.base import OutputSettings

TEMPLATE = """\
# Written by `beatlight setup`. `beatlight config` prints every setting that you could add.

audio:
  device: {device}  # part of a name from `beatlight devices`; null is the default microphone

strip:
  leds: {strip.leds}  # a WLED controller's own length overrules this
  order: {strip.order}  # of the colours on a wired strip; a controller has its own setting
  brightness: {strip.brightness:g}  # 0 to 1
  max_current_ma: {strip.max_current_ma}  # 80% of what the supply gives; brighter frames are dimmed

effect: wave  # or another, such as ripple, tunnel, aurora or playlist
idle: glow  # with no music; or off, or release to hand a WLED controller back to its own effect
latency_ms: 0  # raise it if the light is late, lower it if it is early

outputs:
  - {{{output}}}
"""


def settings_text(device: str | None, strip: StripSettings, output: OutputSettings) -> str:
    usual = structs.asdict(type(output)())
    keys = [f"type: {output.__struct_config__.tag}"] + [
        f"{key}: {json.dumps(value)}"  # JSON is YAML too, and quotes whatever needs it
        for key, value in structs.asdict(output).items()
        if value != usual[key] or key in ("host", "pin")
    ]
    return TEMPLATE.format(device=json.dumps(device), strip=strip, output=", ".join(keys))
