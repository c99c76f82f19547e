"""Decides when the look changes, and to what. It draws nothing."""

import math
import random
from typing import NamedTuple

from beatlight.effects.arranging.auto.choosing import SONG_PALETTES, Rota, effects_for
from beatlight.effects.arranging.auto.moods import Mood
from beatlight.effects.base import EffectSettings
from beatlight.tracking import BeatState
from beatlight.tracking.state import PHRASE_BARS, Section

# A look stays this many bars, though a section ends or a phrase does. Only a drop cuts it shorter.
FEWEST_BARS_AT_A_SECTION, FEWEST_BARS_AT_A_PHRASE = 2, 4
# In a seamless mix a new song may go unnoticed, and the colours then change after this long.
LONGEST_SONG_S = 420.0
# The tracker says that a song has begun a moment after its first look has been chosen.
SHORTEST_SONG_S = 10.0
# How many of the song's three colours a look may have.
COLOUR_COUNTS = {"break": (2,), "groove": (2, 3, 3), "drop": (3,)}
# A groove's effects come from this part of the way between a break's and a drop's.
GROOVE_SHARES = (0.2, 0.85)


class Choice(NamedTuple):
    effect: type[EffectSettings]
    colours: tuple[str, ...]
    section: Section  # a build counts as a break, whose look it keeps
    downbeat: int  # of the bar in which it began


def bar_of_phrase(state: BeatState) -> int:
    """From 0. A state that was predicted may be in a phrase that the tracker has not reached."""
    return round((_downbeat(state) - state.phrase_start) / state.meter) % PHRASE_BARS


def _downbeat(state: BeatState) -> int:
    return math.floor(state.beats) - state.position + 1


def _section(state: BeatState) -> Section:
    return "break" if state.section == "build" else state.section


class Operator:
    def __init__(self) -> None:
        self.colours: tuple[str, ...] = SONG_PALETTES[0]  # the song's
        self._effects: Rota[type[EffectSettings]] = Rota()
        self._palettes: Rota[tuple[str, ...]] = Rota()
        self._chance = random.Random(0)
        self._choice: Choice | None = None
        self._song, self._song_from_s = 0, -math.inf
        self._beat = self._skips = self._drops = 0

    def restart(self) -> None:
        """The beat has been away, so the next look need not wait for a bar."""
        self._choice = None

    def process(self, state: BeatState, mood: Mood) -> Choice | None:
        """Takes each frame's state while there is a beat. Gives a choice when a look is due."""
        beat, choice = math.floor(state.beats), self._choice
        is_new_beat, self._beat = beat != self._beat, beat
        # A drop is heard a moment into its beat, and waiting a bar for it would spoil it.
        is_new_drop = choice and (choice.section != "drop" or state.drops > self._drops)
        is_drop = state.section == "drop" and is_new_drop and state.position == 1
        if choice and not is_drop and not (is_new_beat and self._is_due(choice, state, mood)):
            return None
        self._skips, self._drops = state.skipped_looks, state.drops
        if self._is_new_song(state) or state.time - self._song_from_s > LONGEST_SONG_S:
            # Seeded by the music alone, so that a preview repeats and yet two songs differ.
            self._chance.seed(f"{state.song} {round(state.bpm)}")
            self._song_from_s = state.time
            self.colours = self._palettes.pick(SONG_PALETTES, self._chance)
        effect = self._effects.pick(effects_for(_energy(state, mood)), self._chance)
        colours = self.colours[:: self._chance.choice((1, -1))]
        count = self._chance.choice(COLOUR_COUNTS[_section(state)])
        self._song = state.song
        self._choice = Choice(effect, colours[:count], _section(state), _downbeat(state))
        return self._choice

    def _is_new_song(self, state: BeatState) -> bool:
        if state.time - self._song_from_s < SHORTEST_SONG_S:
            self._song = state.song
        return state.song != self._song

    def _is_due(self, choice: Choice, state: BeatState, mood: Mood) -> bool:
        if state.skipped_looks != self._skips:
            return True
        if state.position != 1:
            return False
        # Another microphone counts its beats from 0 again.
        bars, is_phrase = abs(self._beat - choice.downbeat) / state.meter, bar_of_phrase(state) == 0
        is_new_section = (_section(state) == "break") != (choice.section == "break")
        if is_new_section or self._is_new_song(state):
            return bars >= FEWEST_BARS_AT_A_SECTION
        fewest = FEWEST_BARS_AT_A_PHRASE + PHRASE_BARS * (mood.phrases - 1)
        return is_phrase and bars >= fewest and state.section != "build"


def _energy(state: BeatState, mood: Mood) -> float:
    least, most = GROOVE_SHARES
    shares = {"break": 0, "groove": least + (most - least) * state.energy, "drop": 1}
    calmest, wildest = mood.energies
    return calmest + (wildest - calmest) * shares[_section(state)]
