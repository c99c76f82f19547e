"""Synthesises random songs with exact beats and bars."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from training import instruments
from training.clips import RATE, Audio, Clip, add_at, log_uniform, pick, unit

# Where in a beat its four steps fall. None leaves the step out.
STRAIGHT = (0, 0.25, 0.5, 0.75)
SWUNG_SIXTEENTHS = (0, 0.31, 0.5, 0.81)
SHUFFLE = (0, None, 0.65, None)
TRIPLETS = (0, 1 / 3, 2 / 3, None)
MOSTLY_STRAIGHT = (*[STRAIGHT] * 8, SWUNG_SIXTEENTHS, SWUNG_SIXTEENTHS, SHUFFLE)


class Style(NamedTuple):
    """The tempi and the drum pattern of one kind of music."""

    share: float
    bpm: tuple[int, int]
    kicks: list[int]  # steps of a bar, four to a beat
    snares: list[int]
    live: bool = False  # played by people: the tempo and the timing wander
    feels: tuple[tuple[float | None, ...], ...] = MOSTLY_STRAIGHT
    meter: int = 4


STYLES = {
    "house": Style(4, (100, 150), [0, 4, 8, 12], [4, 12]),
    "trance": Style(2, (125, 185), [0, 4, 8, 12], [4, 12]),
    "techno": Style(1, (105, 160), [0, 4, 8, 12], []),
    "rock": Style(2, (70, 190), [0, 8, 10], [4, 12], True),
    "pop": Style(1.5, (65, 180), [0, 6, 8], [4, 12]),
    "ballad": Style(2.5, (56, 85), [0, 6, 8], [4, 12], True),
    "slow blues": Style(2, (56, 90), [0, 6, 8], [4, 12], True, (TRIPLETS, TRIPLETS, SHUFFLE)),
    "swing": Style(1.5, (95, 205), [0], [4, 12], True, (SHUFFLE,)),
    "breaks": Style(2, (100, 180), [0, 3, 6, 10], [4, 12]),
    "drum and bass": Style(1.5, (155, 190), [0, 10], [4, 12]),
    "hip-hop": Style(1.5, (72, 115), [0, 7, 10], [4, 12]),
    "dembow": Style(0.7, (85, 125), [0, 4, 8, 12], [3, 6, 11, 14]),
    "tresillo": Style(1.5, (84, 118), [0, 3, 8, 11], [6, 14]),
    "afrobeats": Style(0.7, (92, 125), [0, 6, 8, 14], [3, 10]),
    "metal": Style(1, (90, 200), [0, 2, 4, 6, 8, 10, 12, 14], [4, 12], True),
    "half time": Style(0.7, (125, 155), [0, 6], [8]),
    "waltz": Style(2.3, (85, 185), [0], [4, 8], True, meter=3),
}
RHYTHMS = [
    [2, 6, 10, 14],
    [2, 6, 10, 14],
    [0, 2, 4, 6, 8, 10, 12, 14],
    [2, 3, 6, 7, 10, 11, 14, 15],
    [1, 2, 3, 5, 6, 7, 9, 10, 11, 13, 14, 15],
    list(range(16)),
    [0, 3, 6, 8, 11, 14],
    [0, 3, 6, 10, 12],
    [0, 4, 8, 12],
    [0, 6, 12],
    [0],
]
SCALE = [0, 2, 3, 5, 7, 8, 10]


class _Song:
    """The beats, key and chords of one song, with methods that each render one of its parts."""

    def __init__(self, rng: Generator, seconds: float) -> None:
        self.rng, self.length = rng, int(seconds * RATE)
        shares = np.array([style.share for style in STYLES.values()])
        self.style = style = STYLES[rng.choice(list(STYLES), p=shares / shares.sum())]
        self.meter, self.feel = style.meter, style.feels[rng.integers(len(style.feels))]
        period_s = 60 / rng.uniform(*style.bpm)
        self.bars = int(1.1 * seconds / period_s / self.meter) + 2
        unevenness = rng.normal(0, 0.008 * style.live, self.bars * self.meter + 1)
        self.beats_s = np.cumsum(np.append(rng.uniform(0, 0.5), period_s * (1 + unevenness)))
        self.step_s, self.steps = period_s / 4, 4 * self.meter
        self.key = int(rng.integers(28, 40))
        chords = np.repeat(rng.integers(0, 7, 4), rng.choice([1, 1, 1, 2, 4]))
        self.degrees = np.resize(chords, self.bars)
        self.section_of_bar = (np.arange(self.bars) + rng.integers(4)) // rng.choice([4, 8])

    def time_s(self, bar: int, step: int) -> float:
        """Returns when a step is played, with the swing and the sloppiness of the style."""
        beat_s = self.beats_s[bar * self.meter + step // 4]
        sloppiness_s = self.rng.normal(0, 0.005 * self.style.live)
        return float(beat_s + 4 * self.step_s * (self.feel[step % 4] or 0) + sloppiness_s)

    def note(self, bar: int, interval: int) -> int:
        """Returns the MIDI note this many degrees of the scale above the bar's root."""
        octave, degree = divmod(int(self.degrees[bar] + interval), 7)
        return self.key + 12 * octave + SCALE[degree]

    def rhythm(self) -> list[int]:
        """Returns the steps of a bar on which a random part plays."""
        if self.style.live and self.rng.random() < 0.5:
            return RHYTHMS[self.rng.choice([2, 8, 10])]
        if self.rng.random() < 0.7:
            return RHYTHMS[self.rng.integers(len(RHYTHMS))]
        chances = np.resize([0.6, 0.12, 0.45, 0.22], 16)
        return sorted({0, *np.flatnonzero(self.rng.random(16) < chances).tolist()})

    def hat_rhythm(self) -> list[int]:
        return list(range(16)) if self.feel in (SHUFFLE, TRIPLETS) else self.rhythm()

    def hits(self, steps: list[int], presence: float) -> Iterator[tuple[int, int]]:
        """Yields the bars and steps of a part that plays in some sections and rests in others."""
        steps = [step for step in steps if step < self.steps and self.feel[step % 4] is not None]
        playing = self.rng.random(self.bars + 4) < presence
        for bar in np.flatnonzero(playing[self.section_of_bar]).tolist():
            yield from ((bar, step) for step in steps)

    def drum(self, sound: Audio, steps: list[int], presence: float, spread: float = 0.1) -> Audio:
        track = np.zeros(self.length, np.float32)
        velocities = 1 - spread * self.rng.random(16)
        for bar, step in self.hits(steps, presence):
            add_at(track, sound, self.time_s(bar, step), velocities[step])
        return track

    def line(
        self, octave: int, chord: list[int], steps: list[int], attack_s: float, wander: int
    ) -> Audio:
        """Renders a pitched part, whose notes stray up to `wander` degrees from the chord."""
        rng, track = self.rng, np.zeros(self.length, np.float32)
        voice = instruments.voice(rng, attack_s, log_uniform(rng, 0.1, 3) + 30 * attack_s)
        gaps = dict(zip(steps, np.diff(steps, append=steps[0] + self.steps), strict=True))
        melody, legato = rng.integers(0, wander + 1, (2, 16)), rng.choice([0.45, 0.9, 1])
        for bar, step in self.hits(steps, 0.8):
            seconds = max(int(gaps[step]), 1) * self.step_s * legato
            for interval in chord:
                note = self.note(bar, interval + melody[bar % 2, step]) + 12 * octave
                add_at(track, voice(note, seconds), self.time_s(bar, step))
        return track

    def ducking(self) -> Audio:
        """Returns the gain of a compressor that is keyed by a kick on every beat."""
        time = np.arange(self.length) / RATE
        since_beat = time - self.beats_s[np.maximum(np.searchsorted(self.beats_s, time) - 1, 0)]
        dip = np.exp(-((since_beat / log_uniform(self.rng, 0.08, 0.25)) ** 2))
        return np.asarray(1 - self.rng.uniform(0.4, 1) * dip, np.float32)

    def crashes(self) -> Audio:
        track, sound = np.zeros(self.length, np.float32), instruments.hat(self.rng, 0.4)
        for bar in np.flatnonzero(np.diff(self.section_of_bar)) + 1:
            add_at(track, sound, self.time_s(int(bar), 0))
        return track


def _mix(rng: Generator, parts: list[tuple[float, float, Audio]]) -> Audio:
    """Mixes some of the parts. Each is its chance of being used, its usual gain and its track."""
    used = (
        gain * log_uniform(rng, 0.4, 2) * track
        for chance, gain, track in parts
        if rng.random() < chance
    )
    return np.asarray(sum(used, np.zeros_like(parts[0][2])))


def groove(rng: Generator, seconds: float) -> Clip:
    """Makes a song in a random style."""
    song = _Song(rng, seconds)
    kicks = song.style.kicks + rng.integers(1, 16, rng.choice([0, 0, 0, 1, 2])).tolist()
    presence = rng.choice([0.75, 1])
    drums = _mix(
        rng,
        [
            (1.0, 1.0, song.drum(instruments.kick(rng), kicks, presence)),
            (0.9, 0.55, song.drum(instruments.snare(rng), song.style.snares, presence)),
            (0.8, 0.15, song.drum(instruments.hat(rng, 0.015), song.hat_rhythm(), 0.8, 0.6)),
            (
                0.1 if song.style.live else 0.55,
                0.25,
                song.drum(instruments.hat(rng, 0.05), RHYTHMS[0], 0.85),
            ),
            (0.4, 0.25, song.drum(instruments.percussion(rng), song.rhythm(), 0.7, 0.5)),
            (0.5, 0.25, song.crashes()),
        ],
    )
    tones = _mix(
        rng,
        [
            (0.85, 0.5, song.line(0, [0], song.rhythm(), 0.004, rng.choice([0, 0, 4]))),
            (0.6, 0.1, song.line(2, [0, 2, 4], [0], log_uniform(rng, 0.02, 0.4), 0)),
            (0.5, 0.13, song.line(2, [0, 2, 4], song.rhythm(), 0.004, 0)),
            (0.6, 0.22, song.line(3, [0], song.rhythm(), log_uniform(rng, 0.003, 0.03), 7)),
        ],
    )
    if not song.style.live and rng.random() < 0.35:
        tones *= song.ducking()
    beats_s = song.beats_s[song.beats_s < seconds]
    audio = np.tanh(
        unit(drums + tones * rng.choice([0.1, 0.4, 1, 1, 1])) * log_uniform(rng, 0.1, 0.7)
    )
    return Clip(audio, beats_s, np.arange(len(beats_s)) % song.meter + 1)


def metronome(rng: Generator, seconds: float) -> Clip:
    """Makes a bare click, as people use to try the lights out. Some mark the start of the bar."""
    beats_s = np.arange(rng.random(), seconds, 60 / log_uniform(rng, 56, 205))
    maker = pick(rng, [instruments.tick, instruments.beep] * 2 + [instruments.kick])
    track, sound = np.zeros(int(seconds * RATE), np.float32), maker(rng)
    positions = np.arange(len(beats_s)) % rng.choice([3, 4, 4, 4]) + 1
    first = maker(rng) * 1.5 if rng.random() < 0.3 else sound
    for time_s, position in zip(beats_s, positions, strict=True):
        add_at(track, first if position == 1 else sound, time_s)
    hiss = rng.standard_normal(len(track), np.float32) * log_uniform(rng, 1e-5, 0.01)
    return Clip(track + hiss, beats_s, None if first is sound else positions)


def with_off_beats(rng: Generator, clip: Clip) -> Clip:
    """Adds a loud bass, hi-hat or stab between the beats of a real recording."""
    beats_s, track = clip.beats_s, np.zeros_like(clip.audio)
    period_s = float(np.median(np.diff(beats_s)))
    voice = instruments.voice(rng, 0.004, log_uniform(rng, 0.08, 1))
    note = int(rng.integers(28, 45) if rng.random() < 0.65 else rng.integers(50, 75))
    tones = [voice(note + step, period_s * rng.uniform(0.2, 0.45)) for step in rng.choice(SCALE, 4)]
    hat, (tone_gain, hat_gain) = (
        instruments.hat(rng, 0.04),
        [(1, 0), (0, 1), (1, 0.4)][rng.integers(3)],
    )
    # Its notes change on the bar line where that is known, and never where it is not.
    bars = np.zeros(len(beats_s), int) if clip.positions is None else np.cumsum(clip.positions == 1)
    for bar, time_s in zip(bars, (beats_s[1:] + beats_s[:-1]) / 2, strict=False):
        add_at(track, tones[bar % 4], time_s, tone_gain)
        add_at(track, hat, time_s, hat_gain)
    return Clip(
        unit(clip.audio) + unit(track) * log_uniform(rng, 0.15, 0.9), beats_s, clip.positions
    )
