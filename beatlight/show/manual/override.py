"""Turns the tracker's state into the one that is shown, as a person has asked.

Nobody may be there to take a correction back, so each ends by itself.
"""

import math
from collections import deque
from typing import Literal, NamedTuple

from msgspec.structs import replace

from beatlight.show.manual.chaser import Chaser, Target
from beatlight.show.manual.taps import FASTEST_BPM, SLOWEST_BPM, TappedTempo, Taps
from beatlight.tracking import BeatState
from beatlight.tracking.state import PHRASE_BARS

Action = Literal["tap", "one", "half", "double", "hold", "auto"]
TempoSource = Literal["heard", "tapped", "held"]

SPEEDS = (1.0, 2.0, 0.5)
SPEED_CHANGES = {"half": 0.5, "double": 2.0}
# Taps that fit the tracker's beat this well mean that beat, which unlike them does not drift.
SAME_TEMPO, SAME_MOMENT_S = 0.02, 0.06
# The tracker notices a new song later than a person does, who may have corrected it by then.
NEW_SONG_GRACE_S = 15.0
# From the last touch. Tapping is for one song, and holding for one set.
LONGEST_S: dict[TempoSource, float] = {"heard": math.inf, "tapped": 600, "held": 3600}
WAITING_ACTIONS = 64
PLAIN = BeatState()


class Manual(NamedTuple):
    """The corrections in force."""

    tempo: TempoSource
    speed: float
    beat_one: bool  # a person has said where the bar starts
    ends_in_s: float | None


class _Metronome(NamedTuple):
    """A tempo that was tapped or held, and runs on whatever the tracker hears."""

    bpm: float
    one_s: float  # when a phrase began


class Override:
    """Applies a person's taps and corrections to the beat that the tracker hears.

    `ask` and `skipped_looks` may be used from any thread.
    """

    def __init__(self) -> None:
        self.skipped_looks = 0
        self._waiting: deque[tuple[Action, float]] = deque(maxlen=WAITING_ACTIONS)
        self._chaser: Chaser | None = None
        self._gained_beats = 0  # what `beats` is ahead of the tracker's, after a correction
        self._bpm = 0.0  # as shown; 0 with no beat
        self._song = 0
        self._touched_s = self._now_s = 0.0
        self._forget()

    def ask(self, action: Action, time_s: float) -> str | None:
        """Queues an action, pressed at `time_s`, for the next frame. Returns why not, if known."""
        obstacle = None if self._waiting else self._obstacle(action)
        if not obstacle:
            self._waiting.append((action, time_s))
        return obstacle

    @property
    def manual(self) -> Manual | None:
        """The corrections in force, or None while the beat is automatic."""
        has_own_bar = self._one is not None or self._source == "tapped"
        if self._source == "heard" and self._speed == 1 and not has_own_bar:
            return None
        left_s = self._touched_s + LONGEST_S[self._source] - self._now_s
        return Manual(self._source, self._speed, has_own_bar, left_s if self._metronome else None)

    def process(self, heard: BeatState, audio_s: float, now_s: float) -> BeatState:
        """Returns the state for one frame. `now_s` is its `audio_s` on the clock of `ask`."""
        self._now_s = now_s
        # The count falls to 0 when the microphone is lost, which is no new song.
        is_new_song, self._song = heard.song > self._song, heard.song
        if is_new_song and self._source != "held" and now_s - self._touched_s > NEW_SONG_GRACE_S:
            self._forget()
        if self._waiting or self._chaser or (heard.locked and self._speed != 1):
            state = self._corrected(heard.at(audio_s) if heard.locked else heard, audio_s)
        else:
            state = self._uncorrected(heard)
        self._bpm = state.bpm if state.locked else 0.0
        return state

    def _forget(self) -> None:
        """Ends every correction."""
        self._source: TempoSource = "heard"
        self._metronome: _Metronome | None = None  # unless the source is "heard"
        self._one: float | None = None  # a downbeat, in the tracker's `beats`
        self._speed = 1.0
        self._taps = Taps()

    def _uncorrected(self, heard: BeatState) -> BeatState:
        """Returns what was heard, with its count of beats going on from the last correction."""
        self._gained_beats = gained = self._gained_beats if heard.locked else 0
        if not (gained or self.skipped_looks):
            return heard
        beats, start = heard.beats + gained, heard.phrase_start + gained
        return replace(heard, beats=beats, phrase_start=start, skipped_looks=self.skipped_looks)

    def _corrected(self, heard: BeatState, audio_s: float) -> BeatState:
        """Obeys the waiting actions, and returns the state as it moves towards their beat."""
        self._expire(heard)
        if self._bpm and heard.locked and not self._chaser:
            shown = self._uncorrected(heard)
            self._chaser = Chaser(shown.beats, shown.counts, shown.phrase_start, self._now_s)
        target = self._target(heard)
        while self._waiting:
            self._bpm = target.bpm if target else 0.0
            self._obey(*self._waiting.popleft(), heard, target)
            target = self._target(heard)
        if target is None:
            self._chaser = None
            return self._uncorrected(heard)
        self._chaser = chaser = self._chaser or Chaser.starting_at(target, self._now_s)
        chaser.advance(target, self._now_s)
        if not self.manual and chaser.has_arrived and chaser.counts == heard.counts:
            self._chaser, self._gained_beats = None, round(chaser.beats - heard.beats)
        if not heard.locked:  # what the tracker says of no music is no guide to a tapped beat
            heard = replace(heard, section=PLAIN.section, energy=PLAIN.energy, outside_bpm=None)
        return replace(
            heard,
            time=audio_s,
            locked=True,
            confidence=1.0 if self._metronome else heard.confidence,
            bpm=target.bpm,
            beats=chaser.beats,
            counts=chaser.counts,
            phrase_start=chaser.phrase_start,
            skipped_looks=self.skipped_looks,
        )

    def _expire(self, heard: BeatState) -> None:
        """Ends the corrections that have timed out, or that no longer fit the music."""
        if self._now_s - self._touched_s > LONGEST_S[self._source]:
            self._forget()
        if not heard.locked:  # it will count afresh
            self._one = None
        elif not self._metronome and not SLOWEST_BPM <= heard.bpm * self._speed <= FASTEST_BPM:
            self._speed = 1.0

    def _target(self, heard: BeatState) -> Target | None:
        """Returns where the corrected beat should be now, or None if there is no beat."""
        meter, speed = heard.meter, self._speed
        metronome = self._metronome
        if metronome:
            bpm, phrase = metronome.bpm * speed, PHRASE_BARS * meter
            beats = (self._now_s - metronome.one_s) * bpm / 60
            return Target(beats, bpm, meter, math.floor(beats / phrase) * phrase)
        if not heard.locked:
            return None
        one = _first_downbeat(heard) if self._one is None else self._one
        bars = round((heard.phrase_start - one) * speed / meter)
        return Target((heard.beats - one) * speed, heard.bpm * speed, meter, bars * meter)

    def _obstacle(self, action: Action) -> str | None:
        """Says why an action cannot be done now, or returns None if it can."""
        if action in ("tap", "auto"):
            return None
        if not self._bpm:
            return "there is no beat yet; tap one first"
        change = SPEED_CHANGES.get(action, 1)
        if self._speed * change not in SPEEDS:
            return f"it is at {action} speed already"
        if change != 1 and not SLOWEST_BPM <= self._bpm * change <= FASTEST_BPM:
            limits = f"{SLOWEST_BPM} to {FASTEST_BPM}"
            return f"that would be {self._bpm * change:.0f} BPM; the lights go from {limits}"
        return None

    def _obey(self, action: Action, time_s: float, heard: BeatState, shown: Target | None) -> None:
        """Carries out one action that was pressed at `time_s`."""
        if self._obstacle(action):
            return
        self._touched_s = self._now_s
        if action == "auto":
            self._forget()
        elif action == "tap":
            tapped = self._taps.tap(time_s)
            if tapped:
                self._follow_taps(tapped, heard)
        elif action == "one":
            self._start_bar(time_s, heard)
        elif action == "hold" and shown:
            one_s = self._now_s - (shown.beats - shown.phrase_start) * 60 / shown.bpm
            self._source, self._metronome = "held", _Metronome(shown.bpm / self._speed, one_s)
        else:
            self._speed *= SPEED_CHANGES.get(action, 1)

    def _follow_taps(self, tapped: TappedTempo, heard: BeatState) -> None:
        """Takes a tapped tempo, whose first tap was beat one.

        Taps along with the music keep the tracker's timing, which is better than a hand's.
        """
        if heard.locked and self._source != "held":
            beats = self._heard_beats_at(tapped.latest_s, heard)
            nearest = round(2 * beats) / 2  # the tracker may be on the off-beat
            is_in_step = abs(beats - nearest) * 60 / heard.bpm <= SAME_MOMENT_S
            for speed in SPEEDS:
                if is_in_step and math.isclose(tapped.bpm, heard.bpm * speed, rel_tol=SAME_TEMPO):
                    self._source, self._metronome = "heard", None
                    self._speed, self._one = speed, nearest - tapped.beats / speed
                    return
        self._source = "held" if self._source == "held" else "tapped"
        self._metronome = _Metronome(tapped.bpm, tapped.latest_s - tapped.beats * 60 / tapped.bpm)
        self._speed, self._one = 1.0, None

    def _start_bar(self, time_s: float, heard: BeatState) -> None:
        """Makes the beat at `time_s` the first of a bar.

        A metronome drifts, so it starts again from the press. Otherwise the nearest beat is meant.
        """
        self._taps = Taps()
        if self._metronome:
            self._metronome = self._metronome._replace(one_s=time_s)
            return
        known, step = self._one or 0.0, min(1, 1 / self._speed)
        self._one = known + step * round((self._heard_beats_at(time_s, heard) - known) / step)

    def _heard_beats_at(self, time_s: float, heard: BeatState) -> float:
        """Returns the tracker's count of beats at a moment near now."""
        return heard.beats + (time_s - self._now_s) * heard.bpm / 60


def _first_downbeat(heard: BeatState) -> int:
    """Returns the phrase's first downbeat, on which a bar at half speed then starts."""
    bars = round((heard.phrase_start - heard.downbeat) / heard.meter)
    return heard.downbeat + bars * heard.meter
