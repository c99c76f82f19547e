"""`auto`: plays the other effects as an operator would, following the form of the song."""

import copy
import math
from typing import Annotated, Self

import numpy as np
from msgspec import Meta

from beatlight.effects.arranging.auto.answering import answered
from beatlight.effects.arranging.auto.breathing import Breathing
from beatlight.effects.arranging.auto.gestures import Burst, Riser
from beatlight.effects.arranging.auto.looks import Look
from beatlight.effects.arranging.auto.moods import MOODS, MoodName
from beatlight.effects.arranging.auto.operator import Choice, Operator
from beatlight.effects.arranging.auto.parts import MANNERS, part_of
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours, cross_faded
from beatlight.effects.drawing.palettes import AUTO, Palette
from beatlight.tracking import BeatState

# The light gets two thirds of the way to a new level in this long.
LIGHT_BEATS = 1.2
# Between the beat's look and the breathing one.
PULSE_FADE_S = 1.0
# After this long without a frame, the idle look has been showing instead.
AWAY_S = 0.5
# When the music ends, the look stays as it is for longer than the fade to idle takes.
LINGER_S = 1.0


class AutoSettings(EffectSettings, frozen=True, kw_only=True, tag="auto"):
    """Follows the song: held back in a verse, bright in the chorus, bursting at a drop."""

    mood: Annotated[MoodName, Meta(description="How far it goes")] = "normal"


class Auto(Effect[AutoSettings]):
    """Plays the operator's choice at the light that the music asks for, with gestures over it."""

    usual_palette = "neon"
    follows_the_level = True

    def start(self) -> None:
        self._operator, self._breathing = Operator(), Breathing(self.shape)
        self._riser, self._burst = Riser(self.shape), Burst(self.shape)
        self._choice: Choice | None = None
        self._look: Look | None = None
        self._leaving: Look | None = None
        self._last = BeatState(time=-math.inf)
        self._pulse = self._light = self._faded_beats = self._no_music_s = 0.0

    def follow(self, other: Self) -> None:
        self._operator, self._choice = copy.deepcopy(other._operator), other._choice
        self._last, self._pulse, self._light = other._last, other._pulse, other._light
        self._riser.tension = other._riser.tension
        self.prepare()

    def prepare(self) -> None:
        self._mood = MOODS[self.settings.mood]
        self._breathing.paint(self.palette)
        if self._choice:
            self._look = self._look_for(self._choice)

    def render(self, state: BeatState) -> Colours:
        elapsed_s = state.time - self._last.time
        if elapsed_s == math.inf:  # a drop that is under way has had its moment
            self._last = state
        if elapsed_s > AWAY_S:
            self._operator.restart()
            self._look = self._choice = None
            elapsed_s, self._pulse, self._light = 0, float(state.locked), self._wanted_light(state)
        beats = elapsed_s * state.bpm / 60
        self._no_music_s = 0 if state.locked or state.has_music else self._no_music_s + elapsed_s
        if not 0 < self._no_music_s < LINGER_S:
            change = elapsed_s / PULSE_FADE_S * (1 if state.locked else -1)
            self._pulse = min(max(self._pulse + change, 0), 1)
        self._advance(state, beats)
        self._last = state
        look = self._look
        colours = self._draw(look, state, beats) if look else self._breathing.render(state)
        if look and self._pulse < 1:
            colours = cross_faded(self._breathing.render(state), colours, self._pulse)
        if self._burst.is_lit:  # a drop may be heard before its beat has been found
            wash = look.wash if look else self.palette.blend(self.places)
            colours = np.maximum(colours, self._burst.render(wash))
        return colours

    def _advance(self, state: BeatState, beats: float) -> None:
        """Moves the light, the fade and the gestures on by this many beats."""
        mood, last = self._mood, self._last
        self._faded_beats += beats
        self._light -= (self._wanted_light(state) - self._light) * math.expm1(-beats / LIGHT_BEATS)
        self._riser.advance(state, beats)
        self._burst.advance(beats)
        if state.section == "drop" and (last.section != "drop" or state.drops > last.drops):
            self._burst.fire(mood.burst)
            self._light = mood.light("chorus", state.energy)
        elif state.section == "drop" and state.position == 1 != last.position and mood.bar_burst:
            self._burst.fire(mood.bar_burst)
        if not state.locked and not self._pulse:
            self._operator.restart()
        choice = self._operator.process(state, mood) if state.locked else None
        if choice:
            is_showing = self._pulse > 0 and last.locked
            self._choice, self._faded_beats = choice, 0.0
            if choice.part == "chorus":  # it enters on its downbeat, at its full light
                self._light = max(self._light, self._wanted_light(state))
            self._leaving, self._look = self._look if is_showing else None, self._look_for(choice)

    def _look_for(self, choice: Choice) -> Look:
        palette = choice.colours if self.settings.palette == AUTO else self.settings.palette
        self._breathing.paint(Palette(palette))
        is_slow = self._last.bpm >= MANNERS[choice.part].halved_from_bpm
        return Look(
            choice.effect(palette=palette), self.shape, choice.downbeat if is_slow else None
        )

    def _wanted_light(self, state: BeatState) -> float:
        part = self._choice.part if self._choice else part_of(state, None)
        return self._mood.light(part, state.energy)

    def _draw(self, look: Look, state: BeatState, beats: float) -> Colours:
        """Draws the look, and fades from the one before if it has only just begun."""
        colours = look.render(state, self._light, beats)
        fade_beats = MANNERS[self._choice.part].fade_beats if self._choice else 0
        if self._leaving and self._faded_beats < fade_beats:
            leaving = self._leaving.render(state, self._light, beats)
            colours = cross_faded(leaving, colours, self._faded_beats / fade_beats)
        if self.shape.wings is not None and self._choice:
            colours = answered(colours, self.shape.wings, state, self._choice)
        if self._riser.tension:
            colours = np.maximum(colours, self._riser.render(state, look.wash))
        return colours
