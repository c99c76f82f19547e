"""Synthesises sound with no beat: talk, crowds, weather, applause, drones and electrical noise."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from training import instruments
from training.clips import RATE, Audio, add_at, filtered, log_uniform, pick, unit


def _wandering_gain(rng: Generator, length: int, changes_per_s: float, depth: float) -> Audio:
    knots = np.sort(rng.uniform(0, length, 2 + int(changes_per_s * length / RATE)))
    gains = np.exp(rng.normal(0, depth, len(knots)))
    return np.interp(np.arange(length), knots, gains).astype(np.float32)


def talk(rng: Generator, sentences: list[Audio], length: int, talkers: int) -> Audio:
    """Makes the sound of this many people who talk at once."""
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
    """Makes hiss, rumble or gusts."""
    gusts = _wandering_gain(rng, length, log_uniform(rng, 0.2, 20), rng.choice([0, 0.2, 0.7]))
    return unit(_coloured(rng, rng.standard_normal(length, np.float32)) * gusts)


def clatter(rng: Generator, length: int) -> Audio:
    """Makes knocks, drops or claps at random moments."""
    track = np.zeros(length, np.float32)
    makers = [instruments.snare, instruments.percussion, lambda rng: instruments.hat(rng, 0.006)]
    sounds = [
        makers[kind](rng)[: int(log_uniform(rng, 100, 5000))] for kind in rng.integers(0, 3, 5)
    ]
    for time_s in rng.uniform(0, length / RATE, int(log_uniform(rng, 0.3, 80) * length / RATE)):
        add_at(track, sounds[rng.integers(5)], time_s, rng.lognormal(0, 0.8))
    return unit(_coloured(rng, track) if rng.random() < 0.4 else track)


def applause(rng: Generator, length: int) -> Audio:
    """Makes applause. Each person keeps a rough pace, so a small crowd nearly has a pulse."""
    track = np.zeros(length, np.float32)
    for _ in range(round(log_uniform(rng, 3, 40))):
        time = np.arange(RATE // 20) / RATE
        burst = rng.standard_normal(len(time)) * np.exp(-time / log_uniform(rng, 0.002, 0.012))
        pitch_hz = log_uniform(rng, 600, 2500)
        clap = unit(filtered(filtered(burst, "high", pitch_hz), "low", 2 * pitch_hz, 1))
        gaps_s = rng.lognormal(np.log(rng.uniform(0.17, 0.42)), rng.uniform(0.04, 0.12), 200)
        times_s, gain = np.cumsum(gaps_s) - rng.random(), rng.lognormal(0, 0.6)
        for time_s in times_s[(times_s > 0) & (times_s < length / RATE)]:
            add_at(track, clap, time_s, gain * rng.lognormal(0, 0.25))
    return unit(track * _wandering_gain(rng, length, 0.5, 0.3))


def drone(rng: Generator, length: int) -> Audio:
    """Makes hum, an engine or a siren, which has a pitch but no pulse."""
    hz = log_uniform(rng, 45, 900) * _wandering_gain(rng, length, 1, rng.choice([0, 0.05, 0.3]))
    return unit(
        np.tanh(
            log_uniform(rng, 0.5, 8) * np.sin(np.cumsum(hz, dtype=float) * 2 * np.pi / RATE) + 0.3
        )
    )


def mains_buzz(rng: Generator, length: int) -> Audio:
    """Makes mains buzz. It is steady, but its cycles drift through the chunks and so flutter."""
    hz = rng.choice([50, 50, 60, 100, 120]) * _wandering_gain(rng, length, 0.3, 0.0005).astype(
        float
    )
    partials = np.arange(1, rng.integers(3, 60))
    amplitudes = partials ** -rng.uniform(0.3, 1.5) * rng.uniform(0.5, 1, len(partials))
    amplitudes[1::2] *= rng.choice([0.1, 1, 1])
    cycle = np.fft.irfft(np.append(0, amplitudes * rng.choice([1, 1j])), 4096)
    return unit(cycle[(np.cumsum(hz) * len(cycle) / RATE).astype(int) % len(cycle)])


def strip_noise(rng: Generator, length: int, beats: NDArray[np.float64] | None = None) -> Audio:
    """Makes hiss or whine that follows a pulsing strip's current. It is periodic, but no music.

    `beats` is the strip's running count of beats at each sample; by default, of any steady tempo.
    """
    time = np.arange(length) / RATE
    if beats is None:
        beats = np.floor(time * 60) / 60 * log_uniform(rng, 60, 200) / 60 + rng.random()
    age = beats % 1
    if rng.random() < 0.75:
        current = np.exp(-age / log_uniform(rng, 0.1, 0.6))
    else:
        current = np.sin(np.pi * age) ** rng.choice([2, 4, 8])
    hiss = rng.standard_normal(length, np.float32)
    whine = np.tanh(rng.uniform(0.5, 6) * np.sin(2 * np.pi * log_uniform(rng, 100, 6000) * time))
    carrier = pick(rng, [hiss, _coloured(rng, hiss), whine, unit(whine) + hiss * rng.random()])
    return unit(carrier * (current + log_uniform(rng, 0.003, 0.4)))


def scrambled(rng: Generator, recordings: list[Audio], length: int) -> Audio:
    """Scatters scraps of real recordings at random moments.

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
    """Mixes a random choice of the sounds in this module."""
    if rng.random() < 0.25:
        electrical = pick(rng, [mains_buzz, strip_noise, strip_noise])
        return unit(electrical(rng, length) + noise(rng, length) * log_uniform(rng, 0.003, 0.7))
    track = noise(rng, length) * log_uniform(rng, 0.003, 1.5)
    if rng.random() < 0.3:
        track += noise(rng, length) * log_uniform(rng, 0.05, 1.5)
    if rng.random() < 0.5:
        track += talk(rng, sentences, length, rng.choice([1, 1, 1, 2, 4, 10]))
    if rng.random() < 0.3:
        track += clatter(rng, length) * log_uniform(rng, 0.1, 2)
    if rng.random() < 0.2:
        track += applause(rng, length) * log_uniform(rng, 0.5, 6)
    if rng.random() < 0.2:
        track += drone(rng, length) * log_uniform(rng, 0.03, 1)
    if recordings and rng.random() < 0.4:
        track += scrambled(rng, recordings, length) * log_uniform(rng, 0.3, 4)
    return unit(track)
