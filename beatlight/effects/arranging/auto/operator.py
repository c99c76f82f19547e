"""Decides when the look changes, and to what. It draws nothing."""

import math
import random
from typing import NamedTuple

from beatlight.effects.arranging.auto.choosing import SONG_PALETTES, Rota, effects_for
from beatlight.effects.arranging.auto.moods import Mood
from beatlight.effects.arranging.auto.parts import MANNERS, Part, part_of
from beatlight.effects.base import EffectSettings
from beatlight.tracking import BeatState
from beatlight.tracking.state import PHRASE_BARS

# A look stays this many bars, though a part ends or a phrase does. Only a chorus cuts it shorter.
FEWEST_BARS_AT_A_PART, FEWEST_BARS_AT_A_PHRASE = 2, 4
# In a seamless mix a new song may go unnoticed, and the colours then change after this long.
LONGEST_SONG_S = 420.0
# The tracker says that a song has begun a moment after its first look has been chosen.
SHORTEST_SONG_S = 10.0

Design = tuple[type[EffectSettings], tuple[str, ...]]  # an effect, and its colours


class Choice(NamedTuple):
    """A look, and when it began."""

    effect: type[EffectSettings]
    colours: tuple[str, ...]
    part: Part
    downbeat: int  # of the bar in which it began
    number: int = 0  # counts the looks


def bar_of_phrase(state: BeatState) -> int:
    """Returns the bar's place in its phrase, from 0.

    A state that was predicted may be in a phrase that the tracker has not reached.
    """
    return round((state.downbeat - state.phrase_start) / state.meter) % PHRASE_BARS


class Operator:
    """Chooses looks as a person at a lighting desk would, and brings a chorus's look back."""

    def __init__(self) -> None:
        self.colours: tuple[str, ...] = SONG_PALETTES[0]  # the song's
        self._effects: Rota[type[EffectSettings]] = Rota()
        self._palettes: Rota[tuple[str, ...]] = Rota()
        self._chance = random.Random(0)
        self._choice: Choice | None = None
        self._chorus: Design | None = None  # with which this song's choruses open
        self._song, self._song_from_s = 0, -math.inf
        self._beat = self._skips = self._drops = 0

    def restart(self) -> None:
        """Lets the next look begin without waiting for a bar, as when the beat has been away."""
        self._choice = None

    def process(self, state: BeatState, mood: Mood) -> Choice | None:
        """Takes each frame's state while there is a beat. Gives a choice when a look is due."""
        beat, before = math.floor(state.beats), self._choice
        is_new_beat, self._beat = beat != self._beat, beat
        part = part_of(state, before.part if before else None)
        is_due = not before or (is_new_beat and self._is_due(before, part, state, mood))
        if before and not is_due and not self._is_a_drop(before, part, state):
            return None
        is_new_song = self._is_new_song(state) or state.time - self._song_from_s > LONGEST_SONG_S
        if is_new_song:
            self._begin_song(state)
        is_skipped = state.skipped_looks != self._skips
        opens_a_chorus = part == "chorus" and (is_new_song or not before or before.part != part)
        if opens_a_chorus and self._chorus and not is_skipped:
            design = self._chorus
        else:
            design = self._new_design(part, mood)
        # A chorus's look that somebody has skipped is not brought back.
        if opens_a_chorus or (part == "chorus" and is_skipped):
            self._chorus = design
        self._song, self._skips, self._drops = state.song, state.skipped_looks, state.drops
        self._choice = Choice(*design, part, state.downbeat, before.number + 1 if before else 0)
        return self._choice

    def _begin_song(self, state: BeatState) -> None:
        # Seeded by the music alone, so that a preview repeats and yet two songs differ.
        self._chance.seed(f"{state.song} {round(state.bpm)}")
        self._song_from_s, self._chorus = state.time, None
        self.colours = self._palettes.pick(SONG_PALETTES, self._chance)

    def _new_design(self, part: Part, mood: Mood) -> Design:
        manner, (calmest, wildest) = MANNERS[part], mood.energies
        suitable = effects_for(calmest + (wildest - calmest) * manner.liveliness)
        if self._chorus:  # its effect is kept for it
            suitable = [effect for effect in suitable if effect is not self._chorus[0]]
        colours = self.colours[:: self._chance.choice((1, -1))]
        return self._effects.pick(suitable, self._chance), colours[: manner.colours]

    def _is_new_song(self, state: BeatState) -> bool:
        if state.time - self._song_from_s < SHORTEST_SONG_S:
            self._song = state.song
        return state.song != self._song

    def _is_a_drop(self, showing: Choice, part: Part, state: BeatState) -> bool:
        """Tells whether a drop has begun. It is heard just after its downbeat, and cannot wait."""
        is_new = showing.part != part or state.drops > self._drops
        return is_new and state.section == "drop" and part == "chorus" and state.position == 1

    def _is_due(self, showing: Choice, part: Part, state: BeatState, mood: Mood) -> bool:
        """Tells whether the look should change on the beat that has just begun."""
        if state.skipped_looks != self._skips:
            return True
        if state.position != 1:
            return False
        # Another microphone counts its beats from 0 again.
        bars = abs(self._beat - showing.downbeat) / state.meter
        if part != showing.part or self._is_new_song(state):
            return part == "chorus" or bars >= FEWEST_BARS_AT_A_PART
        fewest = FEWEST_BARS_AT_A_PHRASE + PHRASE_BARS * (mood.phrases - 1)
        return bar_of_phrase(state) == 0 and bars >= fewest and state.section != "build"
