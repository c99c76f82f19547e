"""What a room, a loudspeaker and a cheap microphone do to sound."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from training.clips import RATE, Audio, filtered, log_uniform, unit


def room_response(rng: Generator) -> Audio:
    """The direct sound, some early reflections, and a tail whose treble dies first."""
    rt60_s = log_uniform(rng, 0.15, 2.5)
    time = np.arange(int(min(rt60_s, 1.5) * RATE)) / RATE
    white = rng.standard_normal(len(time))
    low = filtered(white, "low", log_uniform(rng, 800, 4000), 1)
    decay = np.exp(-6.9 * time / rt60_s)
    tail = (low * decay + (white - low) * decay ** rng.uniform(1, 2.5)) * -np.expm1(
        -time / log_uniform(rng, 0.002, 0.03)
    )
    tail[rng.integers(60, 1500, 8)] += rng.normal(0, 0.12, 8) * np.linalg.norm(tail)
    response = tail / np.linalg.norm(tail) * 10 ** (rng.uniform(-8, 12) / 20)
    response[0] = 1
    return np.asarray(response, np.float32)


def through_microphone(rng: Generator, audio: Audio, backgrounds: list[Audio]) -> Audio:
    if rng.random() < 0.35:
        return unit(audio)
    if rng.random() < 0.85:
        audio = signal.oaconvolve(audio, room_response(rng))[: len(audio)]
    overdriven = rng.random() < 0.45
    if rng.random() < (0.75 if overdriven else 0.1):
        audio = audio + rng.uniform(1, 5) * filtered(audio, "low", log_uniform(rng, 60, 160), 1)
    elif rng.random() < 0.7:
        audio = filtered(audio, "high", log_uniform(rng, 60, 250))
    if rng.random() < 0.85:
        background = np.roll(backgrounds[rng.integers(len(backgrounds))], rng.integers(len(audio)))
        audio = unit(audio) + np.resize(background, len(audio)) * 10 ** (-rng.uniform(5, 25) / 20)
    return unit(np.clip(unit(audio) * log_uniform(rng, 0.6, 3), -1, 1) if overdriven else audio)
