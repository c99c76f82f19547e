"""`playlist`: one effect after another, changing on a downbeat."""

import math
from typing import Annotated, Any

from msgspec import Meta, structs

from beatlight.effects import SINGLE_EFFECTS, SingleEffectSettings
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.bounce import BounceSettings
from beatlight.effects.chase import ChaseSettings
from beatlight.effects.drawing.colours import Colours, cross_faded
from beatlight.effects.drawing.palettes import AUTO
from beatlight.effects.drawing.triggers import Triggers
from beatlight.effects.ripple import RippleSettings
from beatlight.effects.torch import TorchSettings
from beatlight.effects.wave import WaveSettings
from beatlight.tracking import BeatState

MOST_ENTRIES = 32


class PlaylistSettings(EffectSettings, frozen=True, kw_only=True, tag="playlist"):
    """One effect after another, changing on a downbeat."""

    effects: Annotated[
        tuple[SingleEffectSettings, ...],
        Meta(min_length=1, max_length=MOST_ENTRIES, description="These are played in order"),
    ] = (WaveSettings(), RippleSettings(), ChaseSettings(), BounceSettings(), TorchSettings())
    bars: Annotated[int, Meta(ge=1, le=128, description="How long each one plays")] = 8
    fade_beats: Annotated[
        float, Meta(ge=0, le=3, description="How many beats the cross-fade takes")
    ] = 2


class Playlist(Effect[PlaylistSettings]):
    def start(self) -> None:
        self._triggers = Triggers(every_beat_up_to_bpm=math.inf)
        self._effects: list[Effect[Any]] = []
        self._turn = self._seen_bar = self._changed_bar = 0
        self._changed_beat = -math.inf

    def prepare(self) -> None:
        running = dict(enumerate(self._effects))
        self._turn %= len(self._effects) or 1
        self._effects = []
        for index, entry in enumerate(self.settings.effects):
            if entry.palette == AUTO:
                entry = structs.replace(entry, palette=self.settings.palette)
            kind = SINGLE_EFFECTS[type(entry)]
            self._effects.append(kind.taking_over(running.get(index), entry, self.leds))

    def render(self, state: BeatState) -> Colours:
        self._triggers.advance(state)
        trigger, effects = self._triggers.latest, self._effects
        # Looking only as a downbeat falls keeps a change of `bars` from cutting in mid-bar.
        if trigger.bar != self._seen_bar:
            self._seen_bar = trigger.bar
            if trigger.bar - self._changed_bar >= self.settings.bars:
                self._turn += 1
                self._changed_bar, self._changed_beat = trigger.bar, trigger.beat
        colours = effects[self._turn % len(effects)].render(state)
        faded_beats = state.beats - self._changed_beat
        if not 0 <= faded_beats < self.settings.fade_beats:
            self._changed_beat = -math.inf
            return colours
        leaving = effects[(self._turn - 1) % len(effects)].render(state)
        return cross_faded(leaving, colours, faded_beats / self.settings.fade_beats)
