"""Sound with no beat: synthetic talk, crowds, weather, applause and drones."""

import numpy as np
from numpy.random import Generator

from training import instruments
from training.clips import RATE, Audio, add_at, filtered, log_uniform, unit


def _wandering_gain(rng: Generator, length: int, changes_per_s: float, depth: float) -> Audio:
    knots = np.sort(rng.uniform(0, length, 2 + int(changes_per_s * length / RATE)))
    gains = np.exp(rng.normal(0, depth, len(knots)))
    return np.interp(np.arange(length), knots, gains).astype(np.float32)


def talk(rng: Generator, sentences: list[Audio], length: int, talkers: int) -> Audio:
    track = np.zeros(length, np.float32)
    for _ in range(talkers):
        time_s, gain = rng.uniform(0, 1), log_uniform(rng, 0.3, 1)
        while time_s * RATE < length:
            spoken = sentences[rng.integers(len(sentences))]
            add_at(track, spoken, time_s, gain * log_uniform(rng, 0.5, 1.5))
            time_s += len(spoken) / RATE + rng.exponential(0.4)
    return unit(track * _wandering_gain(rng, length, 5, 0.4))


def _coloured(rng: Generator, audio: Audio) -> Audio:
    top_hz = log_uniform(rng, 60, 10000)
    audio = filtered(audio, "low", top_hz, int(rng.integers(1, 4)))
    return filtered(audio, "high", top_hz * rng.uniform(0.1, 0.9)) if rng.random() < 0.3 else audio


def noise(rng: Generator, length: int) -> Audio:
    """Hiss, rumble or gusts."""
    gusts = _wandering_gain(rng, length, log_uniform(rng, 0.2, 20), rng.choice([0, 0.2, 0.7]))
    return unit(_coloured(rng, rng.standard_normal(length, np.float32)) * gusts)


def clatter(rng: Generator, length: int) -> Audio:
    """Knocks, drops or claps at random moments."""
    track = np.zeros(length, np.float32)
    makers = [instruments.snare, instruments.percussion, lambda rng: instruments.hat(rng, 0.006)]
    sounds = [
        makers[kind](rng)[: int(log_uniform(rng, 100, 5000))] for kind in rng.integers(0, 3, 5)
    ]
    for time_s in rng.uniform(0, length / RATE, int(log_uniform(rng, 0.3, 80) * length / RATE)):
        add_at(track, sounds[rng.integers(5)], time_s, rng.lognormal(0, 0.8))
    return unit(_coloured(rng, track) if rng.random() < 0.4 else track)


def drone(rng: Generator, length: int) -> Audio:
    """Hum, engines and sirens: pitched, but with no pulse."""
    hz = log_uniform(rng, 45, 900) * _wandering_gain(rng, length, 1, rng.choice([0, 0.05, 0.3]))
    return unit(
        np.tanh(
            log_uniform(rng, 0.5, 8) * np.sin(np.cumsum(hz, dtype=float) * 2 * np.pi / RATE) + 0.3
        )
    )


def scrambled(rng: Generator, recordings: list[Audio], length: int) -> Audio:
    """Scraps of real recordings at random moments.

    Without these the network learns that whatever sounds recorded, not synthetic, is music.
    """
    track = np.zeros(length, np.float32)
    sources = [
        recordings[index] for index in rng.integers(len(recordings), size=rng.choice([1, 3, 10]))
    ]
    usual_s, knocking = log_uniform(rng, 0.05, 0.4), rng.random() < 0.5
    count = int(min(log_uniform(rng, 0.3, 8) / usual_s, 40) * length / RATE) + 1
    for time_s in rng.uniform(0, length / RATE, count):
        source = sources[rng.integers(len(sources))]
        size = int(usual_s * log_uniform(rng, 0.5, 1.6) * RATE)
        scrap = source[rng.integers(len(source) - size) :][:size][:: rng.choice([1, 1, -1])]
        through = np.linspace(0, 1, size, dtype=np.float32)
        envelope = (
            np.minimum(60 * through, (1 - through) ** 3)
            if knocking
            else np.sin(np.pi * through) ** 2
        )
        add_at(track, scrap * envelope, time_s, rng.lognormal(0, 0.5))
    return unit(_coloured(rng, track) if rng.random() < 0.6 else track)


def scene(rng: Generator, sentences: list[Audio], recordings: list[Audio], length: int) -> Audio:
    track = noise(rng, length) * log_uniform(rng, 0.003, 1.5)
    if rng.random() < 0.3:
        track += noise(rng, length) * log_uniform(rng, 0.05, 1.5)
    if rng.random() < 0.5:
        track += talk(rng, sentences, length, rng.choice([1, 1, 1, 2, 4, 10]))
    if rng.random() < 0.3:
        track += clatter(rng, length) * log_uniform(rng, 0.1, 2)
    if rng.random() < 0.2:
        track += drone(rng, length) * log_uniform(rng, 0.03, 1)
    if recordings and rng.random() < 0.4:
        track += scrambled(rng, recordings, length) * log_uniform(rng, 0.3, 4)
    return unit(track)
