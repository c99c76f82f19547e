"""Puts all the settings together, from the sections that each part declares."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Union

import msgspec
from msgspec import Meta

from beatlight.audio.settings import AudioSettings
from beatlight.clocks import CLOCKS
from beatlight.config.analysis import AnalysisSettings
from beatlight.config.mqtt import MqttSettings
from beatlight.config.presets import MOST_PRESETS, Preset, refuse_repeated_names
from beatlight.config.room import lights_of
from beatlight.config.web import WebSettings
from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.arranging import IDLE_LOOKS, AnyEffectSettings, AnyIdleSettings
from beatlight.effects.arranging.layout import SegmentSettings
from beatlight.effects.glow import GlowSettings
from beatlight.effects.wave import WaveSettings
from beatlight.lights import StripSettings
from beatlight.lights.segments import MOST_SEGMENTS, lay_out
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.plugin.loading import load_plugins
from beatlight.settings import Mark, SettingError, Settings
from beatlight.tracking import TempoSettings
from beatlight.wires.destination import DestinationSettings

MOST_OUTPUTS, MOST_LIGHTS = 32, 64
# Every light is drawn on one core.
MOST_ROOM_LEDS = 2 * MOST_LEDS

load_plugins()  # before the tables are made into unions

if TYPE_CHECKING:
    AnyLightSettings = OutputSettings
    AnyOutputSettings = DestinationSettings
else:
    AnyLightSettings = Union[tuple(OUTPUTS)]  # noqa: UP007 - built from the table
    AnyOutputSettings = Union[(*OUTPUTS, *CLOCKS)]


class Config(Settings, frozen=True, kw_only=True):
    """The settings as they are written. `room.lights_of` makes lights of them."""

    version: Annotated[Literal[1], Meta(description="The number of this file's format")] = 1
    audio: AudioSettings = AudioSettings()
    tempo: TempoSettings = TempoSettings()
    latency_ms: Annotated[
        float,
        Meta(ge=-5000, le=1000, description="Raise it if the light is late, lower it if early"),
        Mark.LIVE,
    ] = 0
    strip: StripSettings = StripSettings()
    effect: Annotated[AnyEffectSettings, Mark.LIVE] = WaveSettings()
    idle: Annotated[AnyIdleSettings, Mark.LIVE] = GlowSettings()
    segments: Annotated[tuple[SegmentSettings, ...], Meta(max_length=MOST_SEGMENTS)] = ()
    presets: Annotated[tuple[Preset, ...], Meta(max_length=MOST_PRESETS)] = ()
    lights: Annotated[tuple[AnyLightSettings, ...], Meta(max_length=MOST_LIGHTS)] = ()
    outputs: Annotated[tuple[AnyOutputSettings, ...], Meta(max_length=MOST_OUTPUTS)] = (
        TerminalSettings(),
    )
    web: WebSettings = WebSettings()
    mqtt: MqttSettings | None = None
    analysis: AnalysisSettings = AnalysisSettings()

    def __post_init__(self) -> None:
        lay_out(self.segments, self.strip)
        refuse_repeated_names(self.presets)
        leds = sum(light.leds for light in lights_of(self) if light.entry[0] == "lights")
        if leds > MOST_ROOM_LEDS:
            raise SettingError("lights", f"have {leds} LEDs in all; use up to {MOST_ROOM_LEDS}")


def json_definitions() -> dict[str, Any]:
    """Returns the JSON Schema of each class of settings, by the name of the class."""
    unions = [Union[tuple(table)] for table in (SINGLE_EFFECTS, IDLE_LOOKS)]  # noqa: UP007
    (single_effect, _, _), definitions = msgspec.json.schema_components([*unions, Config])
    definitions["PlaylistSettings"]["properties"]["effects"]["items"] = single_effect
    return definitions
