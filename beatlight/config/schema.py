"""All the settings, composed from what each part declares."""

from typing import TYPE_CHECKING, Annotated, Literal, Union

from msgspec import Meta

from beatlight.audio.settings import AudioSettings
from beatlight.clocks import CLOCKS
from beatlight.config.analysis import AnalysisSettings
from beatlight.config.mqtt import MqttSettings
from beatlight.config.presets import MOST_PRESETS, Preset, refuse_repeated_names
from beatlight.effects.arranging import AnyEffectSettings, AnyIdleSettings
from beatlight.effects.arranging.layout import SegmentSettings
from beatlight.effects.glow import GlowSettings
from beatlight.effects.wave import WaveSettings
from beatlight.lights import StripSettings
from beatlight.lights.segments import MOST_SEGMENTS, lay_out
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.settings import SettingError, Settings
from beatlight.tracking import TempoSettings
from beatlight.wires.destination import DestinationSettings

MOST_OUTPUTS = 32

if TYPE_CHECKING:
    AnyOutputSettings = DestinationSettings
else:
    AnyOutputSettings = Union[(*OUTPUTS, *CLOCKS)]


class Config(Settings, frozen=True, kw_only=True):
    version: Annotated[Literal[1], Meta(description="The number of this file's format")] = 1
    audio: AudioSettings = AudioSettings()
    tempo: TempoSettings = TempoSettings()
    latency_ms: Annotated[
        float,
        Meta(ge=-5000, le=1000, description="Raise it if the light is late, lower it if early"),
    ] = 0
    strip: StripSettings = StripSettings()
    effect: AnyEffectSettings = WaveSettings()
    idle: AnyIdleSettings = GlowSettings()
    segments: Annotated[tuple[SegmentSettings, ...], Meta(max_length=MOST_SEGMENTS)] = ()
    presets: Annotated[tuple[Preset, ...], Meta(max_length=MOST_PRESETS)] = ()
    outputs: Annotated[tuple[AnyOutputSettings, ...], Meta(max_length=MOST_OUTPUTS)] = (
        TerminalSettings(),
    )
    mqtt: MqttSettings | None = None
    analysis: AnalysisSettings = AnalysisSettings()

    def __post_init__(self) -> None:
        lay_out(self.segments, self.strip)
        refuse_repeated_names(self.presets)
        for index, output in enumerate(self.outputs):
            if isinstance(output, OutputSettings) and (problem := output.misfit(self.strip)):
                raise SettingError(f"outputs[{index}]", problem)
