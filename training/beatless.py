"""Sound with no beat: synthetic talk, crowds, weather, applause and drones."""

import io
import subprocess

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import signal

from training import instruments
from training.clips import RATE, Audio, add_at, filtered, log_uniform, unit

_WORDS = """the a of and to in it is was that we you they not but so well because really about never
people morning yesterday kitchen window probably remember together important station question
think said going come know want look little other right maybe nothing between another holiday
absolutely conversation particular understand government street table
thirty six yes no okay"""
WORDS = _WORDS.split()
LANGUAGES = ["en-us", "en-gb", "de", "fr", "es", "it", "nl", "pl", "sv"]
VARIANTS = ["m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "croak"]


def sentence(rng: Generator) -> Audio:
    """Random words, spoken by espeak-ng."""
    voice = f"{rng.choice(LANGUAGES)}+{rng.choice(VARIANTS)}"
    words = [
        word + rng.choice(["", ",", "?"], p=[0.88, 0.09, 0.03])
        for word in rng.choice(WORDS, rng.integers(2, 18))
    ]
    options = ["-v", voice, "-s", str(rng.integers(120, 230)), "-p", str(rng.integers(20, 80))]
    command = ["espeak-ng", "--stdout", *options, " ".join(words)]
    wave = subprocess.run(command, capture_output=True, check=True).stdout
    audio, rate = soundfile.read(io.BytesIO(wave), dtype="float32")
    return unit(signal.resample_poly(audio, RATE, rate))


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


def noise(rng: Generator, length: int) -> Audio:
    white = rng.standard_normal(length, np.float32)
    coloured = filtered(white, "low", log_uniform(rng, 60, 10000), int(rng.integers(1, 3)))
    return unit(
        coloured * _wandering_gain(rng, length, log_uniform(rng, 0.2, 8), rng.choice([0, 0.2, 0.7]))
    )


def clatter(rng: Generator, length: int) -> Audio:
    """Knocks, drops or claps at random moments."""
    track = np.zeros(length, np.float32)
    makers = [instruments.snare, instruments.percussion, lambda rng: instruments.hat(rng, 0.006)]
    sounds = [
        makers[kind](rng)[: int(log_uniform(rng, 100, 5000))] for kind in rng.integers(0, 3, 5)
    ]
    for time_s in rng.uniform(0, length / RATE, int(log_uniform(rng, 0.3, 80) * length / RATE)):
        add_at(track, sounds[rng.integers(5)], time_s, rng.lognormal(0, 0.8))
    return unit(track)


def drone(rng: Generator, length: int) -> Audio:
    """Hum, engines and sirens: pitched, but with no pulse."""
    hz = log_uniform(rng, 45, 900) * _wandering_gain(rng, length, 1, rng.choice([0, 0.05, 0.3]))
    return unit(
        np.tanh(
            log_uniform(rng, 0.5, 8) * np.sin(np.cumsum(hz, dtype=float) * 2 * np.pi / RATE) + 0.3
        )
    )


def scene(rng: Generator, sentences: list[Audio], length: int) -> Audio:
    track = noise(rng, length) * log_uniform(rng, 0.003, 1.5)
    if rng.random() < 0.65:
        track += talk(rng, sentences, length, rng.choice([1, 1, 1, 2, 4, 10]))
    if rng.random() < 0.35:
        track += clatter(rng, length) * log_uniform(rng, 0.1, 2)
    if rng.random() < 0.12:
        track += drone(rng, length) * log_uniform(rng, 0.03, 1)
    return unit(track)
