"""Simulates what a room, a loudspeaker and a cheap microphone do to sound."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import signal

from training.clips import RATE, Audio, filtered, log_uniform, pick, unit


def room_response(rng: Generator) -> Audio:
    """Makes up a room: the direct sound, early reflections, and a tail whose treble dies first."""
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


def _small_loudspeaker(rng: Generator, audio: Audio) -> Audio:
    """Takes the bass away, and drives the rest a little too hard."""
    thin = filtered(audio, "high", log_uniform(rng, 150, 900), int(rng.integers(2, 5)))
    return np.asarray(np.tanh(unit(thin) * log_uniform(rng, 0.1, 1)))


@dataclass
class Places:
    """Measured rooms, and the noises that are heard in them."""

    rooms: list[Audio]
    backgrounds: list[Audio]

    def through_microphone(self, rng: Generator, audio: Audio) -> Audio:
        """Returns the sound as a random loudspeaker, room and microphone would deliver it."""
        if rng.random() < 0.36:
            return unit(audio)
        overdriven = rng.random() < 0.35
        if rng.random() < (0.75 if overdriven else 0.1):
            audio = audio + rng.uniform(1, 5) * filtered(audio, "low", log_uniform(rng, 60, 160), 1)
        elif rng.random() < 0.4:
            audio = _small_loudspeaker(rng, audio)
        elif rng.random() < 0.7:
            audio = filtered(audio, "high", log_uniform(rng, 60, 250))
        if rng.random() < 0.85:
            measured = self.rooms and rng.random() < 0.5
            response = pick(rng, self.rooms) if measured else room_response(rng)
            audio = signal.oaconvolve(audio, response)[: len(audio)]
        if rng.random() < 0.75:
            background = np.roll(pick(rng, self.backgrounds), rng.integers(len(audio)))
            gain = 10 ** (-rng.uniform(3, 25) / 20)
            audio = unit(audio) + np.resize(background, len(audio)) * gain
        if overdriven:
            audio = np.clip(unit(audio) * log_uniform(rng, 0.6, 3), -1, 1)
        return unit(audio)
