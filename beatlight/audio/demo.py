"""Synthesises an endless dance track with breaks, a build and a change of tempo."""

from collections.abc import Iterator
from functools import cache
from itertools import count, cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SAMPLE_RATE = 48_000

Sound = NDArray[np.float64]


class Passage(NamedTuple):
    """A passage is a few bars of the demo, over which the tempo may glide."""

    bars: int
    start_bpm: float
    end_bpm: float
    drums: bool = True
    builds: bool = False


PASSAGES = (
    Passage(8, 124, 124),
    Passage(4, 124, 124, drums=False),
    Passage(4, 124, 124),
    Passage(8, 124, 132),
    Passage(4, 132, 132),
    Passage(4, 132, 132, drums=False),
    Passage(8, 132, 132, drums=False, builds=True),
    Passage(8, 132, 132),
    Passage(8, 132, 124),
)
# A minor, F, C and G, as MIDI notes: the bass, then the pad.
CHORDS = ((33, 57, 60, 64), (29, 57, 60, 65), (36, 55, 60, 64), (31, 55, 59, 62))


class DemoBeat(NamedTuple):
    """One beat of the demo: when it falls and what plays on it."""

    time_s: float
    period_s: float
    number: int
    drums: bool
    tension: float  # from 0 to 1 through a build


def demo_beats() -> Iterator[DemoBeat]:
    """Yields the demo's true beats, for ever."""
    time_s, numbers = 0.0, count()
    for passage in cycle(PASSAGES):
        tempi = np.linspace(passage.start_bpm, passage.end_bpm, 4 * passage.bars).tolist()
        for count_in, bpm in enumerate(tempi, 1):
            tension = passage.builds * count_in / len(tempi)
            yield DemoBeat(time_s, 60 / bpm, next(numbers), passage.drums, tension)
            time_s += 60 / bpm


def _times(seconds: float) -> Sound:
    return np.arange(round(seconds * SAMPLE_RATE)) / SAMPLE_RATE


@cache
def _drums() -> tuple[Sound, Sound, Sound]:
    """Returns the sounds of a kick, a clap and a hi-hat."""
    time = _times(0.22)
    noise = np.random.default_rng(0).standard_normal(len(time))
    thump = np.sin(2 * np.pi * (48 * time + 3 * -np.expm1(-45 * time))) * np.exp(-14 * time)
    kick = 0.55 * thump * np.linspace(1, 0, len(time)) ** 0.3 + 0.06 * noise * np.exp(-350 * time)
    clap = 0.3 * np.convolve(noise, np.hanning(9) / 4, "same") * np.exp(-30 * time)
    hat = 0.05 * np.gradient(noise) * np.exp(-45 * time)
    return kick, clap, hat


def _tone(note: int, time: Sound, brightness: float) -> Sound:
    """Returns a MIDI note as a sine that modulates its own phase, which adds overtones."""
    angle = 2 * np.pi * 440 * 2 ** ((note - 69) / 12) * time
    fundamental = (angle % (2 * np.pi)).astype(np.float32)  # single precision is far quicker
    return np.asarray(np.sin(fundamental + brightness * np.sin(fundamental)), float)


def _roll(length: int, tension: float) -> Sound:
    """Returns one beat of a clap roll, which is louder and faster at a higher tension."""
    snap, strokes = np.gradient(_drums()[1]) * 5, 2 ** min(int(3 * tension), 2)
    sound = np.zeros(length)
    for stroke in range(strokes):
        place = sound[stroke * length // strokes :][: len(snap)]
        place += snap[: len(place)] * (0.55 if stroke else 1)
    return np.asarray(sound * 10 ** (0.9 * (tension - 1)))


def _render(beat: DemoBeat) -> Sound:
    """Returns the sound from this beat up to the next."""
    start, end = (
        round(time_s * SAMPLE_RATE) for time_s in (beat.time_s, beat.time_s + beat.period_s)
    )
    time = np.arange(start, end) / SAMPLE_RATE
    bar, position = divmod(beat.number, 4)
    bass, *pad = CHORDS[bar % len(CHORDS)]
    through_bar = (position + np.linspace(0, 1, len(time))) / 4
    swell = np.minimum(1, np.minimum(through_bar, 1 - through_bar) * 40)
    sound = 0.05 * swell * np.sum([_tone(note, time, 0.9) for note in pad], axis=0)
    if beat.drums:
        kick, clap, hat = _drums()
        off_beat, note_time = len(time) // 2, _times(0.22)
        sound[: len(kick)] += kick + clap * (position % 2)
        pluck = np.minimum(1, 200 * np.minimum(note_time, note_time[::-1])) * np.exp(-7 * note_time)
        sound[off_beat : off_beat + len(hat)] += hat + 0.25 * pluck * _tone(bass, note_time, 1.6)
    if beat.tension:
        sound += _roll(len(time), beat.tension)
    return np.asarray(np.tanh(sound))


class Demo:
    """The demo track, which can be read like an audio file that never ends."""

    fault: str | None = None
    name = "demo"
    sample_rate = SAMPLE_RATE
    channels = 1

    def __init__(self) -> None:
        self._beats = demo_beats()
        self._ready = np.zeros(0, np.float32)

    def read(self, frames: int) -> NDArray[np.float32]:
        parts = [self._ready]
        while sum(map(len, parts)) < frames:
            parts.append(_render(next(self._beats)).astype(np.float32))
        ready = np.concatenate(parts) if len(parts) > 1 else self._ready
        self._ready = ready[frames:]
        return ready[:frames, None]

    def skip(self, frames: int) -> None:
        for start in range(0, frames, SAMPLE_RATE):
            self.read(min(frames - start, SAMPLE_RATE))

    def close(self) -> None:
        pass
