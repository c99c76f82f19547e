"""Makes talk with espeak-ng, in more voices and languages than the recordings have."""

import io
import subprocess

import soundfile
from numpy.random import Generator
from scipy import signal

from training.clips import RATE, Audio, unit

_WORDS = """the a of and to in it is was that we you they not but so well because really about never
people morning yesterday kitchen window probably remember together important station question
think said going come know want look little other right maybe nothing between another holiday
absolutely conversation particular understand government street table thirty six yes no okay"""
LANGUAGES = ["en-us", "en-gb", "de", "fr", "es", "it", "nl", "pl", "sv"]
VARIANTS = ["m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "croak"]
SENTENCES = 160


def _words(rng: Generator) -> str:
    words = rng.choice(_WORDS.split(), rng.integers(2, 18))
    return " ".join(word + rng.choice(["", ",", "?"], p=[0.88, 0.09, 0.03]) for word in words)


def _espeak(rng: Generator) -> Audio:
    voice = f"{rng.choice(LANGUAGES)}+{rng.choice(VARIANTS)}"
    options = ["-v", voice, "-s", str(rng.integers(120, 230)), "-p", str(rng.integers(20, 80))]
    wave = subprocess.run(
        ["espeak-ng", "--stdout", *options, _words(rng)], capture_output=True, check=True
    )
    audio, rate = soundfile.read(io.BytesIO(wave.stdout), dtype="float32")
    return unit(signal.resample_poly(audio, RATE, rate))


def sentences(rng: Generator) -> list[Audio]:
    """Speaks random words in random voices, and returns the sound of each sentence."""
    return [_espeak(rng) for _ in range(SENTENCES)]
