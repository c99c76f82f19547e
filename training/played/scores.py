"""Reads MIDI scores, and works out where their beats and bars are."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
from mido import KeySignatureError
from numpy.typing import NDArray
from pretty_midi import Instrument, PrettyMIDI

SNARES = (37, 38, 39, 40)  # General MIDI keys
# A score that was played in freely has its notes anywhere, and its beats mean nothing.
GRID_STEPS, GRID_TOLERANCE_BEATS, LEAST_ON_GRID = (4, 3), 0.04, 0.75
TEMPO_LIMITS_BPM = (55, 210)
# From this tempo, a snare on the third beat alone shows a score that is written at double speed.
HALF_TIME_FROM_BPM = 112


@dataclass
class Score:
    """The parts of a piece of music, and its beats."""

    parts: list[Instrument]
    beats_s: NDArray[np.float64]
    positions: NDArray[np.int64] | None

    @property
    def bpm(self) -> float:
        return 60 / float(np.median(np.diff(self.beats_s)))

    def halved(self) -> "Score":
        """Returns the same music, counted on beats 1 and 3 alone."""
        if self.positions is None or self.positions.max() != 4:
            return self
        return Score(self.parts, self.beats_s[self.positions % 2 == 1], None)


def read_midi(data: bytes) -> PrettyMIDI | None:
    """Parses a MIDI file. Returns None if it is damaged."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return PrettyMIDI(io.BytesIO(data))
        except (OSError, EOFError, ValueError, KeyError, KeySignatureError):
            return None


def read_score(data: bytes) -> Score | None:
    """Reads a MIDI file. Returns None if its written beats are not the ones that are heard."""
    midi = read_midi(data)
    if midi is None or any(each.denominator != 4 for each in midi.time_signature_changes):
        return None
    beats_s = midi.get_beats()
    if len(beats_s) < 32 or not midi.instruments:
        return None
    bar_starts = np.searchsorted(beats_s, midi.get_downbeats() - 1e-3)
    numbers = np.arange(len(beats_s))
    positions = numbers - bar_starts[np.searchsorted(bar_starts, numbers, "right") - 1] + 1
    score = _checked(Score(midi.instruments, beats_s, positions))
    return score if score and TEMPO_LIMITS_BPM[0] < score.bpm < TEMPO_LIMITS_BPM[1] else None


def _checked(score: Score) -> Score | None:
    """Keeps those of a score's labels that its notes bear out."""
    assert score.positions is not None
    notes = [(note, part.is_drum) for part in score.parts for note in part.notes]
    starts = np.interp([note.start for note, _ in notes], score.beats_s, range(len(score.beats_s)))
    misses = np.min([abs(starts * n - np.round(starts * n)) / n for n in GRID_STEPS], axis=0)
    if np.mean(misses < GRID_TOLERANCE_BEATS) < LEAST_ON_GRID:
        return None
    # Long notes begin on strong beats.
    lengths = np.array([0 if is_drum else min(note.duration, 2) for note, is_drum in notes])
    sixteenths = np.round(4 * starts).astype(int)
    if np.bincount(sixteenths % 4, lengths).argmax() != 0:
        return None
    places = np.where(sixteenths % 4, 0, score.positions[sixteenths // 4])
    if np.bincount(places, lengths)[1:].argmax() != 0:
        return Score(score.parts, score.beats_s, None)
    is_snare = np.array([is_drum and note.pitch in SNARES for note, is_drum in notes])
    _, _, second, third, fourth, *_ = np.bincount(places[is_snare], minlength=5)
    is_half_time = third > second + fourth and score.bpm > HALF_TIME_FROM_BPM
    return score.halved() if is_half_time else score
