"""`flash`: every LED lights on the beat and fades."""

from typing import Annotated

from msgspec import Meta

from beatlight.plugin import BeatState, Colours, Effect, EffectSettings

# Above this tempo it takes every second beat, to keep under three flashes a second.
FASTEST_BPM = 170


class FlashSettings(EffectSettings, frozen=True, kw_only=True, tag="flash"):
    """Every LED lights on the beat and fades."""

    fade: Annotated[float, Meta(ge=0.1, le=1, description="Its share of the time between")] = 0.8


class Flash(Effect[FlashSettings]):
    """Draws the flash. The page shows the docstring of its settings, and a slider for `fade`."""

    usual_palette = "sunset"
    energies = (0.6, 1.0)  # so `auto` plays it in lively parts

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.places)

    def render(self, state: BeatState) -> Colours:
        phase = state.half_phase if state.bpm > FASTEST_BPM else state.phase
        return self._colours * max(1 - phase / self.settings.fade, 0)
