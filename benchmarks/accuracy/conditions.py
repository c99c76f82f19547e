"""What may happen to a clip on its way to the tracker. Each condition is one function."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

from training.augment import room_response
from training.clips import RATE, Audio, Clip, filtered, log_uniform, pick, unit

SETTLING_S = 5.0
# How long the tracker has to find the beat again after it has moved.
RECOVERY_S = 4.0
FAINT_S = 10


@dataclass
class Trial:
    """A sound to be tracked, and the beats that should be found in it."""

    audio: Audio
    beats_s: NDArray[np.float64]
    positions: NDArray[np.int64] | None
    start_s: float = 0.0  # when the music that is scored begins
    scored_from_s: float = SETTLING_S


@dataclass
class Surroundings:
    """The other sounds that a condition may use."""

    rooms: list[Audio]  # with none, rooms are simulated
    noises: list[Audio]
    other_music: Audio


Condition = Callable[[Generator, Clip, Surroundings], Trial]


def _in_a_room(rng: Generator, audio: Audio, around: Surroundings, noise_db: float) -> Audio:
    response = pick(rng, around.rooms) if around.rooms else room_response(rng)
    heard = unit(signal.oaconvolve(audio, response)[: len(audio)])
    noise = pick(rng, around.noises) if around.noises else rng.standard_normal(len(audio))
    return np.asarray(heard + np.resize(unit(noise), len(audio)) * 10 ** (noise_db / 20))


def _middle(clip: Clip, beats: int) -> tuple[slice, float]:
    """Returns the samples of some beats from the middle of the clip on, and the beat period."""
    first = len(clip.beats_s) // 2
    ends_s = clip.beats_s[[first, min(first + beats, len(clip.beats_s) - 5)]]
    return slice(*(ends_s * RATE).astype(int)), float(np.median(np.diff(clip.beats_s)))


def line(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """The clip as it is."""
    return Trial(clip.audio, clip.beats_s, clip.positions)


def room(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """A room, no bass under 120 Hz, and noise 10 dB under the music."""
    audio = 0.01 * _in_a_room(rng, filtered(clip.audio, "high", 120), around, -10)
    return Trial(audio, clip.beats_s, clip.positions)


def stage(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """A room, 12 dB more bass, and about half of the samples clipped."""
    heavy = clip.audio + 3 * filtered(clip.audio, "low", 100, 1)
    audio = np.clip(1.6 * _in_a_room(rng, heavy, around, -20), -1, 1)
    return Trial(audio, clip.beats_s, clip.positions)


def _from_afar(
    rng: Generator, clip: Clip, around: Surroundings, noise_db: tuple[int, int]
) -> Trial:
    thin = filtered(clip.audio[: FAINT_S * RATE], "high", log_uniform(rng, 200, 800), 3)
    heard = _in_a_room(rng, thin, around, rng.uniform(*noise_db))
    audio = 0.05 * filtered(heard, "low", log_uniform(rng, 3000, 8000))
    return Trial(audio, clip.beats_s[clip.beats_s < FAINT_S], None, scored_from_s=RECOVERY_S)


def faint(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """Ten seconds from a small loudspeaker, in noise about as loud as the music."""
    return _from_afar(rng, clip, around, (-6, 4))


def drowned(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """The same, with the noise 4 to 12 dB louder than the music."""
    return _from_afar(rng, clip, around, (4, 12))


def drift(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """The speed wanders by about 2.5% every few seconds, as that of players does."""
    knots = np.arange(0, len(clip.audio), int(log_uniform(rng, 1.5, 5) * RATE))
    samples = np.arange(len(clip.audio))
    places = np.cumsum(np.interp(samples, knots, rng.normal(1, 0.025, len(knots))))
    audio = np.interp(places[places < len(samples)], samples, clip.audio).astype(np.float32)
    beats_s = np.interp(clip.beats_s * RATE, places, samples, right=np.inf) / RATE
    return Trial(audio, beats_s[beats_s < len(audio) / RATE], None)


def cut(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """Another song plays first, with no gap."""
    audio = 0.1 * np.concatenate([unit(around.other_music), unit(clip.audio)])
    cut_s = len(around.other_music) / RATE
    return Trial(audio, clip.beats_s + cut_s, clip.positions, cut_s, cut_s + RECOVERY_S)


def _moved(clip: Clip, gap_beats: float) -> Trial:
    """Inserts this many beats of silence half-way or, if the number is negative, skips them."""
    middle, period_s = _middle(clip, 1)
    at, gap = middle.start + RATE // 7, round(gap_beats * period_s * RATE)
    parts = clip.audio[:at], np.zeros(max(gap, 0), np.float32), clip.audio[at - min(gap, 0) :]
    start_s = (at + max(gap, 0)) / RATE
    beats_s = clip.beats_s + gap / RATE
    later = beats_s[beats_s > start_s]
    return Trial(np.concatenate(parts), later, None, start_s, start_s + RECOVERY_S)


def pause(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """A short pause, after which the beat has moved by half."""
    return _moved(clip, rng.integers(1, 4) + 0.5)


def skip(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """Half a beat is cut out, with no gap."""
    return _moved(clip, -0.5)


def quieter(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """The volume falls by 30 dB half-way."""
    audio, (middle, _) = clip.audio.copy(), _middle(clip, 1)
    audio[middle.start :] *= 10 ** (-30 / 20)
    return Trial(audio, clip.beats_s, clip.positions, scored_from_s=middle.start / RATE)


def breakdown(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """For up to twelve beats the music is only a wash of its own sound."""
    audio, (middle, _) = clip.audio.copy(), _middle(clip, 12)
    wash = signal.oaconvolve(audio, rng.standard_normal(2 * RATE) * np.hanning(2 * RATE), "same")
    audio[middle] = 0.4 * audio.std() * unit(filtered(wash[middle], "high", 200))
    return Trial(audio, clip.beats_s, clip.positions, scored_from_s=middle.start / RATE)


def syncopated(rng: Generator, clip: Clip, around: Surroundings) -> Trial:
    """For up to twelve beats everything under 300 Hz comes half a beat late."""
    audio, (middle, period_s) = clip.audio.copy(), _middle(clip, 12)
    late_bass = np.roll(filtered(audio, "low", 300, 4), round(period_s * RATE / 2))
    audio[middle] = (late_bass + filtered(audio, "high", 300, 4))[middle]
    return replace(line(rng, clip, around), audio=audio, scored_from_s=middle.start / RATE)


CONDITIONS: dict[str, Condition] = {
    each.__name__: each
    for each in (
        line,
        room,
        stage,
        faint,
        drowned,
        drift,
        cut,
        pause,
        skip,
        quieter,
        breakdown,
        syncopated,
    )
}
