"""Turns accents into beats: the bank finds them, the flywheel holds on, the counter shows them."""

import math
from collections import deque
from collections.abc import Sequence

from beatlight.tracking.bar import Bar
from beatlight.tracking.challenge import Challenge
from beatlight.tracking.chunks import CHUNK_S
from beatlight.tracking.counter import BeatCounter
from beatlight.tracking.flywheel import Flywheel
from beatlight.tracking.lock import Lock
from beatlight.tracking.onsets import Cue, Traits
from beatlight.tracking.resonators import UPDATE_CHUNKS, Hypothesis, ResonatorBank
from beatlight.tracking.settings import TempoSettings
from beatlight.tracking.state import Bank, Beat

# Where the range is a limit, a song may start this far outside it, and a DJ's pitch fader may
# then take it a little further.
ENTERING_SLACK, LEAVING_SLACK = 1.025, 1.05
# Enough accents to fill a new bank when the settings change.
HISTORY_CHUNKS = 25 * UPDATE_CHUNKS
# An accent this high on the flywheel's beat shows that the music still plays.
CLEAR_HEIGHT = 0.25


class Follower:
    """Runs the stages after the onset stage.

    Call `hear` at the end of each block, and then `advance` at the end of each chunk.
    """

    def __init__(self, settings: TempoSettings, traits: Traits) -> None:
        self.chunks = 0
        self.lock = Lock()
        self.is_showing = False  # locked, and at a tempo that the settings allow
        self.flywheel = Flywheel((settings.min_bpm + settings.max_bpm) / 2, 0, 0)
        self.counter = BeatCounter(Bar(settings.meter))
        self._bank = ResonatorBank(settings)
        self._settings, self._traits = settings, traits
        self._challenge = Challenge()
        self._accents = deque([0.0] * HISTORY_CHUNKS, HISTORY_CHUNKS)
        self._fresh_accents: list[float] = []  # since the last update
        self._fresh_powers: list[float] = []
        self._heard_chunks = self._clear_beat_at = 0
        self._loudness_odds = [0.0] * 4
        self._tempo_guess: Sequence[float] | None = None

    @property
    def outside_bpm(self) -> float | None:
        """The tempo of a beat that is heard but not shown, because the range leaves it out."""
        return self.flywheel.bpm if self.lock.locked and not self.is_showing else None

    def retune(self, settings: TempoSettings, traits: Traits) -> None:
        """Takes new settings. The flywheel carries on, and a new bank hears the recent past."""
        if settings.meter != self._settings.meter:
            self.counter.bar = Bar(settings.meter)
        self.flywheel.next_beat += traits.delay_chunks - self._traits.delay_chunks
        self._bank = ResonatorBank(settings)
        past, fresh = list(self._accents), len(self._fresh_accents)
        for end in range(2 * UPDATE_CHUNKS - fresh, HISTORY_CHUNKS - fresh + 1, UPDATE_CHUNKS):
            self._bank.process(past[end - UPDATE_CHUNKS : end], self._tempo_guess)
        self._settings, self._traits = settings, traits

    def hear(self, cue: Cue, power: float) -> None:
        """Takes a block's cue and its mean square."""
        self._heard_chunks = now = self._heard_chunks + len(cue.accents)
        self._accents += cue.accents
        self._fresh_accents += cue.accents
        self._fresh_powers.append(power)
        if self.flywheel.is_due(now):
            height = self.flywheel.advance(self._accents, now)
            self._clear_beat_at = now if height > CLEAR_HEIGHT else self._clear_beat_at
            # For stages that know nothing of bars: a loud beat is more likely a 1, or a 3.
            self._loudness_odds = [2 * height, 1.0, 0.5 + height, 1.0]
        was_showing, bar_odds = self.is_showing, cue.positions or self._loudness_odds
        if len(self._fresh_accents) == UPDATE_CHUNKS:
            self._update(cue, now)
        if self.is_showing and was_showing:
            self.counter.vote(bar_odds)
        elif self.is_showing:
            self.counter.start(self.flywheel.phase_at(now + self._traits.delay_chunks), bar_odds)

    def advance(self) -> Beat | None:
        """Returns the beat that will fall in the next chunk, if any."""
        self.chunks = now = self.chunks + 1
        if not self.is_showing:
            return None
        flywheel = self.flywheel
        phase = flywheel.phase_at(now + self._traits.delay_chunks)
        falling = self.counter.advance(phase, 1 / flywheel.period)
        if falling is None:
            return None
        share, position = falling
        return Beat((now + share) * CHUNK_S, flywheel.bpm, position, self.lock.confidence)

    def describe_bank(self) -> Bank:
        bank, fresh = self._bank, self.chunks % UPDATE_CHUNKS
        age_s = (fresh + self._traits.delay_chunks) * CHUNK_S
        is_limited = not self._settings.follows_outside
        return Bank(bank.bpm, bank.scores, bank.pairs(), age_s, bank.home, is_limited)

    def _update(self, cue: Cue, now: int) -> None:
        """Strikes the bank, lets its best beat challenge the flywheel's, and updates the lock."""
        bank, lock = self._bank, self.lock
        level = math.sqrt(sum(self._fresh_powers) / len(self._fresh_powers))
        loudest_bpm = bank.process(self._fresh_accents, cue.tempi)
        self._fresh_accents, self._fresh_powers, self._tempo_guess = [], [], cue.tempi
        held = bank.judge(self.flywheel.bpm, self.flywheel.phase_at(now))
        challenger = self._in_allowed_octave(bank.best_at(loudest_bpm), held.phase)
        if lock.is_gap(level):
            self._challenge.forget_lead()
        # A tempo that has left a limit is given up at once if another octave of it is allowed.
        is_free = not lock.locked or self._allowed_octave(held.bpm) != held.bpm
        if is_free:
            self._challenge = Challenge()
        if is_free or self._challenge.is_won(held, challenger):
            self.flywheel, held = Flywheel(challenger.bpm, challenger.phase, now), challenger
            self.counter.bar.forget()
        strength = held.strength - self._traits.chance_strength
        lock.process(strength, cue.music, level, (now - self._clear_beat_at) * CHUNK_S)
        self.is_showing = lock.locked and self._allows(held.bpm)

    def _allows(self, bpm: float) -> bool:
        settings, slack = self._settings, LEAVING_SLACK if self.is_showing else ENTERING_SLACK
        return settings.follows_outside or settings.min_bpm / slack < bpm < settings.max_bpm * slack

    def _allowed_octave(self, bpm: float) -> float:
        """Returns this tempo or, if the range allows only its double or half, that."""
        return next(filter(self._allows, (bpm, bpm * 2, bpm / 2)), bpm)

    def _in_allowed_octave(self, found: Hypothesis, held_phase: float) -> Hypothesis:
        """Doubles or halves a hypothesis to bring it into the range. It is then still in step."""
        bpm = self._allowed_octave(found.bpm)
        if bpm == found.bpm:
            return found
        phase = found.phase * bpm / found.bpm % 1
        # At half the tempo either set of beats will do, so it keeps to the one that is shown.
        if bpm < found.bpm and 0.25 < (phase - held_phase) % 1 < 0.75:
            phase += 0.5
        return self._bank.judge(bpm, phase)
