"""Synthesises drums and pitched voices, each at random so that no two grooves sound alike."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator

from training.clips import RATE, Audio, filtered, log_uniform

_TIME = np.arange(int(0.6 * RATE)) / RATE
_TABLE_LENGTH = 1024

Voice = Callable[[int, float], Audio]  # MIDI note and seconds -> sound


def _peak_one(sound: np.ndarray) -> Audio:
    faded = sound * np.minimum(1, np.arange(len(sound))[::-1] / 200)
    return np.asarray(faded / (abs(faded).max() + 1e-9), np.float32)


def _burst(rng: Generator, low_hz: float, high_hz: float, decay_s: float) -> Audio:
    time = np.arange(int(min(6 * decay_s, 2) * RATE) + 400) / RATE
    noise = filtered(filtered(rng.standard_normal(len(time)), "high", low_hz), "low", high_hz)
    return _peak_one(noise * np.exp(-time / decay_s))


def _drum_skin(rng: Generator, hz: float, sweep_hz: float, decay_s: float) -> np.ndarray:
    glide = hz + sweep_hz * np.exp(-_TIME / log_uniform(rng, 0.008, 0.04))
    return np.asarray(np.sin(2 * np.pi * np.cumsum(glide) / RATE) * np.exp(-_TIME / decay_s))


def _layered(skin: np.ndarray, burst: Audio, burst_gain: float) -> Audio:
    skin[: len(burst)] += burst_gain * burst[: len(skin)]
    return _peak_one(skin)


def kick(rng: Generator) -> Audio:
    skin = _drum_skin(
        rng, rng.uniform(42, 70), log_uniform(rng, 40, 500), log_uniform(rng, 0.04, 0.2)
    )
    click = _burst(rng, 200, log_uniform(rng, 1500, 9000), log_uniform(rng, 0.002, 0.02))
    return _layered(np.tanh(skin * log_uniform(rng, 1, 4)), click, log_uniform(rng, 0.02, 0.6))


def snare(rng: Generator) -> Audio:
    skin = _drum_skin(rng, rng.uniform(150, 260), 80, log_uniform(rng, 0.02, 0.07))
    band_hz = log_uniform(rng, 300, 1800), log_uniform(rng, 2500, 10000)
    return _layered(
        skin * rng.random() ** 2, _burst(rng, *band_hz, log_uniform(rng, 0.025, 0.12)), 1
    )


def hat(rng: Generator, decay_s: float) -> Audio:
    return _burst(rng, log_uniform(rng, 2500, 8000), 10500, decay_s * log_uniform(rng, 0.6, 1.6))


def percussion(rng: Generator) -> Audio:
    hz = log_uniform(rng, 90, 2000)
    return _peak_one(_drum_skin(rng, hz, hz * rng.random() / 2, log_uniform(rng, 0.005, 0.08)))


def tick(rng: Generator) -> Audio:
    band_hz = log_uniform(rng, 100, 4000), log_uniform(rng, 4500, 10500)
    return _burst(rng, *band_hz, log_uniform(rng, 0.0005, 0.012))


def beep(rng: Generator) -> Audio:
    length_s, gated = log_uniform(rng, 0.005, 0.06), rng.random() < 0.3
    envelope = length_s > _TIME if gated else np.exp(-_TIME / length_s)
    return _peak_one(np.sin(2 * np.pi * log_uniform(rng, 300, 3000) * _TIME) * envelope)


def voice(rng: Generator, attack_s: float, decay_s: float) -> Voice:
    """Returns a wavetable voice whose tone closes from bright to dull as the note ages."""
    partials = np.arange(1, 41)
    amplitudes = partials ** -rng.uniform(0.6, 2.2) * rng.uniform(0.4, 1, len(partials))
    amplitudes[1::2] *= rng.choice([0.05, 1, 1])
    closing_s, detune = log_uniform(rng, 0.04, 2), rng.choice([0, 0, 0.003, 0.008])
    release_s = max(attack_s, log_uniform(rng, 0.008, 0.08))

    def table(hz: float, top_hz: float) -> np.ndarray:
        return np.fft.irfft(np.append(0, amplitudes * (partials * hz < top_hz)), _TABLE_LENGTH)

    @cache
    def play(note: int, seconds: float) -> Audio:
        hz = 440 * 2 ** ((note - 69) / 12)
        time = np.arange(int((seconds + release_s) * RATE), dtype=np.float32) / RATE
        bright, dull = table(hz, 10000), table(hz, 3.5 * hz)
        opening = np.exp(-time / closing_s)
        sound = np.zeros(len(time))
        for ratio in {1, 1 + detune}:
            index = (time * (hz * ratio * _TABLE_LENGTH)).astype(int) % _TABLE_LENGTH
            sound += dull[index] + opening * (bright - dull)[index]
        gate = np.minimum(1, np.minimum(time / attack_s, (time[-1] - time) / release_s))
        return _peak_one(sound * gate * np.exp(-time / decay_s))

    return play
