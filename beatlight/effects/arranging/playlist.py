"""`playlist`: one effect after another, changing on a downbeat."""

import copy
import math
import random
from typing import Annotated, Any, Self

from msgspec import Meta, structs

from beatlight.effects import SingleEffectSettings, effect_for
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.bounce import BounceSettings
from beatlight.effects.chase import ChaseSettings
from beatlight.effects.drawing.colours import Colours, cross_faded
from beatlight.effects.drawing.palettes import AUTO
from beatlight.effects.drawing.triggers import Trigger, Triggers
from beatlight.effects.ripple import RippleSettings
from beatlight.effects.torch import TorchSettings
from beatlight.effects.wave import WaveSettings
from beatlight.tracking import BeatState

MOST_ENTRIES = 32
# Always the same, so that a preview shows what the strip will do.
SHUFFLE_SEED = 1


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
    shuffle: Annotated[bool, Meta(description="Play them in a new order each time round")] = False


class Playlist(Effect[PlaylistSettings]):
    """Plays a list of effects in turn, and fades from each to the next."""

    def start(self) -> None:
        self._triggers = Triggers(every_beat_up_to_bpm=math.inf)
        self._random = random.Random(SHUFFLE_SEED)
        self._effects: list[Effect[Any]] = []
        self._unplayed: list[int] = []  # of this round of a shuffle
        self._playing = self._leaving = self._seen_bar = self._changed_bar = 0
        self._seen_beat: int | None = None
        self._seen_skips = 0
        self._changed_beat = -math.inf

    def follow(self, other: Self) -> None:
        if len(other._effects) != len(self._effects):
            return
        self._triggers, self._random = copy.copy(other._triggers), copy.copy(other._random)
        self._unplayed, self._playing = list(other._unplayed), other._playing
        self._seen_beat, self._seen_bar = other._seen_beat, other._seen_bar
        self._seen_skips, self._changed_bar = other._seen_skips, other._changed_bar

    def prepare(self) -> None:
        running = dict(enumerate(self._effects))
        self._effects = []
        for index, entry in enumerate(self.settings.effects):
            if entry.palette == AUTO:
                entry = structs.replace(entry, palette=self.settings.palette)
            kind = effect_for(entry, self.shape)
            self._effects.append(kind.taking_over(running.get(index), entry, self.shape))
        self.follows_the_level = any(effect.follows_the_level for effect in self._effects)
        count = len(self._effects)
        self._playing, self._leaving = self._playing % count, self._leaving % count
        if count != len(running):
            self._unplayed = [index for index in range(count) if index != self._playing]

    def render(self, state: BeatState) -> Colours:
        self._triggers.advance(state)
        if self._triggers.latest.beat != self._seen_beat:
            self._on_beat(self._triggers.latest, state.skipped_looks)
        colours = self._effects[self._playing].render(state)
        faded_beats = state.beats - self._changed_beat
        if not 0 <= faded_beats < self.settings.fade_beats:
            self._changed_beat = -math.inf
            return colours
        leaving = self._effects[self._leaving].render(state)
        return cross_faded(leaving, colours, faded_beats / self.settings.fade_beats)

    def _on_beat(self, trigger: Trigger, skips: int) -> None:
        """Moves on to the next effect if its bar has come, or if somebody has asked."""
        # What was asked for before this playlist began was meant for another effect.
        is_skipped = self._seen_beat is not None and skips > self._seen_skips
        # Looking only as a downbeat falls keeps a change of `bars` from cutting in mid-bar.
        is_new_bar = trigger.bar != self._seen_bar
        self._seen_beat, self._seen_bar, self._seen_skips = trigger.beat, trigger.bar, skips
        if is_skipped or (is_new_bar and trigger.bar - self._changed_bar >= self.settings.bars):
            self._leaving, self._playing = self._playing, self._next()
            self._changed_beat = trigger.beat
            self._changed_bar = trigger.bar + (not is_new_bar)  # part of a bar does not count

    def _next(self) -> int:
        """Returns the index of the next effect. A shuffle plays all before any comes again."""
        self.follows_the_level = any(effect.follows_the_level for effect in self._effects)
        count = len(self._effects)
        if not self.settings.shuffle or count == 1:
            return (self._playing + 1) % count
        if not set(self._unplayed) - {self._playing}:
            self._unplayed = list(range(count))
        chosen = self._random.choice([each for each in self._unplayed if each != self._playing])
        self._unplayed.remove(chosen)
        return chosen
