"""From onset values to beats: the bank finds, the flywheel holds, the metronome shows."""

import math
from collections import deque

from beatlight.tracking.bar import BarVote
from beatlight.tracking.chunks import CHUNK_S
from beatlight.tracking.flywheel import REACH_CHUNKS, Flywheel
from beatlight.tracking.lock import Lock
from beatlight.tracking.metronome import Metronome
from beatlight.tracking.onsets import Cue, Traits
from beatlight.tracking.resonators import BLOCK_CHUNKS, ResonatorBank
from beatlight.tracking.rivalry import Rivalry
from beatlight.tracking.scouts import Scouts
from beatlight.tracking.settings import TempoSettings
from beatlight.tracking.state import Bank, Beat

# The flywheel may follow a DJ's pitch fader this far past either end of the range.
RANGE_SLACK = 1.05
# Enough accents to fill a new bank when the settings change.
HISTORY_CHUNKS = 25 * BLOCK_CHUNKS


class Follower:
    def __init__(self, settings: TempoSettings, traits: Traits) -> None:
        self.chunks = 0
        self.lock = Lock()
        self.scouts = Scouts()
        self.flywheel = Flywheel((settings.min_bpm + settings.max_bpm) / 2, 0, 0)
        self.metronome = Metronome(BarVote(settings.meter))
        self.bank = ResonatorBank(settings)
        self._settings = settings
        self._traits = traits
        self._rivalry = Rivalry()
        self._accents = deque([0.0] * HISTORY_CHUNKS, HISTORY_CHUNKS)
        self._block: list[float] = []
        self._energy = 0.0
        self._loudness_odds = [0.0] * 4

    def retune(self, settings: TempoSettings, traits: Traits) -> None:
        """Takes new settings. The flywheel carries on, and a new bank hears the recent past."""
        if settings.meter != self._settings.meter:
            self.metronome.bar = BarVote(settings.meter)
        self.flywheel.next_beat += traits.delay_chunks - self._traits.delay_chunks
        self.bank = ResonatorBank(settings)
        past, waiting = list(self._accents), len(self._block)
        for end in range(2 * BLOCK_CHUNKS - waiting, HISTORY_CHUNKS - waiting + 1, BLOCK_CHUNKS):
            self.bank.process(past[end - BLOCK_CHUNKS : end], None)
        self._settings, self._traits = settings, traits

    def process(self, cue: Cue, power: float = 1.0) -> Beat | None:
        """Takes one chunk's cue, and returns the beat that will fall in the next chunk, if any."""
        self.chunks = now = self.chunks + 1
        self._accents.append(cue.accent)
        self._block.append(cue.accent)
        self._energy += power
        if now >= self.flywheel.next_beat + REACH_CHUNKS:
            height = self.flywheel.advance(self._accents, now)
            # For stages that know nothing of bars: a loud beat is more likely a 1, or a 3.
            self._loudness_odds = [2 * height, 1.0, 0.5 + height, 1.0]
        if len(self._block) == BLOCK_CHUNKS:
            self._consult_bank(cue)
        if not self.lock.locked:
            return None
        flywheel = self.flywheel
        phase = flywheel.phase_at(now + self._traits.delay_chunks)
        tick = self.metronome.process(
            phase, 1 / flywheel.period, cue.positions or self._loudness_odds
        )
        if tick is None:
            return None
        return Beat((now + tick[0]) * CHUNK_S, flywheel.bpm, tick[1], self.lock.confidence)

    def _consult_bank(self, cue: Cue) -> None:
        now, was_locked = self.chunks, self.lock.locked
        pulse = self.bank.process(self._block, cue.tempi)
        self._block.clear()
        bpm, phase = self.flywheel.bpm, self.flywheel.phase_at(now)
        in_range = self._settings.min_bpm / RANGE_SLACK < bpm < self._settings.max_bpm * RANGE_SLACK
        held = self.bank.judge(bpm, phase)
        if not was_locked or not in_range or self._rivalry.is_lost(held, pulse):
            self.flywheel = Flywheel(pulse.bpm, pulse.phase, now)
            self.metronome.bar.forget()
            self._rivalry = Rivalry()
            held = pulse
        evidence = self.lock.evidence(held.strength - self._traits.chance_strength, cue.music)
        scout_bpm, scout_ratio = self.bank.loudest_scout()
        self.scouts.process(scout_bpm, scout_ratio, held.bpm, evidence)
        outside = self.scouts.outside_bpm is not None or (self.scouts.in_doubt and not was_locked)
        self.lock.process(evidence, math.sqrt(self._energy / BLOCK_CHUNKS), outside)
        self._energy = 0.0
        if self.lock.locked and not was_locked:
            phase = self.flywheel.phase_at(now + self._traits.delay_chunks)
            self.metronome.start(phase, cue.positions or self._loudness_odds)

    def describe_bank(self) -> Bank:
        age_s = (len(self._block) + self._traits.delay_chunks) * CHUNK_S
        return Bank(self.bank.bpm, self.bank.amplitudes.copy(), self.bank.pairs(), age_s)
