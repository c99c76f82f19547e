"""Makes up scores for a rock band or a jazz trio, in the patterns that mislead a beat tracker.

A snare or a chord between the beats, a chord that comes an eighth early, and a slow song over
busy hi-hats all tempt it to the off-beat or to double the tempo.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from pretty_midi import Instrument, Note

from training.clips import log_uniform, pick
from training.played.scores import Score

KICK, STICK, SNARE, HAT, PEDAL, OPEN_HAT, CRASH, RIDE = 36, 37, 38, 42, 44, 46, 49, 51
TOMS = (SNARE, SNARE, 47, 45, 43, 41)
STEPS = 16  # to a bar
SCALE = (0, 2, 3, 5, 7, 8, 10)


class Style(NamedTuple):
    """The tempi and patterns of one kind of music.

    Each part has a choice of patterns, with a letter a sixteenth: `x` is loud and `o` soft.
    """

    bpm: tuple[int, int]
    kicks: str
    snares: str
    cymbals: str
    chords: str
    voices: tuple[int, ...]  # General MIDI programs for the chords
    swing: float = 0.0  # how late the second eighth of a beat comes, in beats


GUITARS, KEYS = (29, 30, 30, 27), (0, 0, 4, 24, 25, 27, 16, 48)
BACKBEAT, EIGHTHS, QUARTERS = "....x...", "x.o. x.x.", "x..."
ROCK_KICKS = "x....... x.....x.x....... x.......x.x..... x.x....x..x..... x.....x...x..... x..."
RIFFS = "x.x. x.o. x..x..x. x.....x......... x..x..x...x.x.x. x.xx x....... ..x.x.x.x..x..x."
STYLES = {
    "rock": Style((85, 165), ROCK_KICKS, BACKBEAT, f"{EIGHTHS} {QUARTERS} o.x.", RIFFS, GUITARS),
    "punk": Style((150, 205), ROCK_KICKS, BACKBEAT, f"{EIGHTHS} {QUARTERS}", RIFFS, GUITARS),
    "thrash": Style((88, 135), "x... xx.. x.xx x...xx.. xxxx", "..x.", EIGHTHS, RIFFS, GUITARS),
    "metal": Style((75, 175), "xxxx x.xx x.x. xx.x..x.", BACKBEAT, "x... x.x.", RIFFS, GUITARS),
    "two-step": Style((85, 135), QUARTERS, "..x. ooxo", "x.o. ..x.", "..x. o.x. ..xo", KEYS),
    "ballad": Style(
        (58, 96), ROCK_KICKS, BACKBEAT, "x.x. xoxo xxxx", "x.x. x... xoxo x..x..x. x.......", KEYS
    ),
    "funk": Style(
        (80, 120),
        "x..x..x...x..... x.x.......x..x.. x......xx.x.....",
        "....x..o.o..x..o ....x..o..o.x... ....x...",
        "xoxo x.x. o.x.",
        "..x..x....x..x.. .xx. x..x..x. ..x.",
        KEYS,
    ),
    "reggae": Style((62, 100), "....x... x...", BACKBEAT, "x.x. oxxo", "..x. ..xo", KEYS),
    "shuffle": Style((70, 160), ROCK_KICKS, BACKBEAT, EIGHTHS, "x.o. ..x. o.x.", GUITARS, 0.16),
    "jazz": Style(
        (85, 205),
        "o............... ......o......... o...",
        "......o......... ..o.......o..... ..............o.",
        "o...x.o. o...x.x.",
        "x.....x......... ..x...x......... ......x.......x. o...x... ..x.....",
        (0, 0, 0, 26, 11, 16),
        0.15,
    ),
}
LEAD_VOICES = (52, 53, 54, 65, 66, 56, 30, 29, 22, 0)


class _Band:
    """Writes the notes of each player, bar by bar."""

    def __init__(self, rng: Generator, seconds: float) -> None:
        self.rng, self.name = rng, pick(rng, list(STYLES))
        self.style = style = STYLES[self.name]
        self.beat_s = 60 / log_uniform(rng, *style.bpm)
        self.bars = int(seconds / self.beat_s / 4) + 1
        self.swing = style.swing * rng.uniform(0.6, 1.25)
        self.key = int(rng.integers(28, 40))
        self.drums = Instrument(0, is_drum=True)
        self.bass = Instrument(32 if self.name == "jazz" else int(rng.integers(33, 36)))
        self.chords, self.lead = (Instrument(pick(rng, it)) for it in (style.voices, LEAD_VOICES))

    def time_s(self, step: float) -> float:
        beat, within = divmod(step / 4, 1)
        return float(beat + np.interp(within, [0, 0.5, 1], [0, 0.5 + self.swing, 1])) * self.beat_s

    def add(self, part: Instrument, key: int, step: int, steps: float, velocity: float) -> None:
        part.notes.append(Note(int(velocity), key, self.time_s(step), self.time_s(step + steps)))

    def pattern(self, choices: str) -> dict[int, int]:
        """Returns the velocity on each step of a bar that is played."""
        letters = pick(self.rng, choices.split()) * STEPS
        velocities = {"x": 108, "o": int(self.rng.integers(55, 100))}
        return {step: velocities[it] for step, it in enumerate(letters[:STEPS]) if it != "."}

    def play_drums(self, bars: range) -> None:
        rng, style, is_jazz = self.rng, self.style, self.name == "jazz"
        cymbal = RIDE if is_jazz else pick(rng, [HAT, HAT, HAT, OPEN_HAT, RIDE])
        snare = STICK if rng.random() < 0.12 else SNARE
        patterns = {KICK: style.kicks, snare: style.snares, cymbal: style.cymbals}
        hits = {key: self.pattern(choices) for key, choices in patterns.items()}
        if is_jazz:
            hits[PEDAL] = self.pattern(BACKBEAT)
        elif rng.random() < 0.7:
            self.add(self.drums, CRASH, bars[0] * STEPS, 1, 110)
        for bar in bars:
            fill_from = pick(rng, [8, 12, 12, STEPS]) if bar == bars[-1] else STEPS
            for key, velocities in hits.items():
                for step, velocity in velocities.items():
                    if step < fill_from and rng.random() < 0.96:
                        self.add(self.drums, key, bar * STEPS + step, 1, velocity)
            for step in range(fill_from, STEPS, pick(rng, [1, 1, 2])):
                self.add(self.drums, pick(rng, TOMS), bar * STEPS + step, 1, rng.uniform(70, 120))
            if rng.random() < 0.4:
                key, step = pick(rng, [KICK, snare]), int(rng.integers(8)) * 2
                self.add(self.drums, key, bar * STEPS + step, 1, rng.uniform(50, 105))

    def play_notes(self, bars: range) -> None:
        rng, is_jazz = self.rng, self.name == "jazz"
        chords = self.pattern(self.style.chords)
        bass = self.pattern(QUARTERS if is_jazz else pick(rng, [self.style.kicks, "x.x.", "x..."]))
        degrees = np.repeat(rng.integers(0, 7, len(bars) * 2 + 1), pick(rng, [1, 2, 2, 2, 4]))
        early = 2 * (rng.random() < 0.3)  # the next chord comes an eighth before its beat
        shape = (0, 4, 7) if self.style.voices is GUITARS else (7, 9, 11, 13)[: 3 + is_jazz]
        legato, has_lead = pick(rng, [0.4, 0.9, 1]), rng.random() < 0.75
        melody = np.flatnonzero(rng.random(2 * STEPS) < np.resize([0.5, 0.08, 0.55, 0.15], 32))

        def key(step: int, interval: int) -> int:
            half_bar = (step - bars[0] * STEPS + early) // (STEPS // 2)
            octave, degree = divmod(int(degrees[half_bar]) + interval, 7)
            return self.key + 12 * octave + SCALE[degree]

        for bar in bars:
            start = bar * STEPS
            for step, length in _lengths(list(chords)):
                for interval in shape:
                    note = key(start + step, interval) + 12
                    self.add(self.chords, note, start + step, length * legato, chords[step] - 15)
            for step, length in _lengths(list(bass)):
                walk = int(rng.integers(-1, 5)) if is_jazz and step else 0
                self.add(self.bass, key(start + step, walk), start + step, length, 100)
            sung = [int(step) % STEPS for step in melody if step // STEPS == bar % 2 and has_lead]
            for step, length in _lengths(sung):
                note = key(start + step, int(rng.integers(7))) + 24
                self.add(self.lead, note, start + step, length, rng.uniform(70, 115))


def _lengths(steps: list[int]) -> list[tuple[int, int]]:
    """Pairs each step of a bar with the number of steps until the next one."""
    return [(step, end - step) for step, end in zip(steps, [*steps[1:], STEPS], strict=False)]


def jam(rng: Generator, seconds: float) -> Score:
    """Makes up a piece in a random style, with new patterns every four or eight bars."""
    band, length = _Band(rng, seconds), pick(rng, [4, 8])
    for first in range(0, band.bars, length):
        band.play_drums(range(first, first + length))
        band.play_notes(range(first, first + length))
    counts, parts = np.arange(4 * band.bars), [band.drums, band.bass, band.chords, band.lead]
    return Score(parts, counts.astype(np.float64) * band.beat_s, counts % 4 + 1)
