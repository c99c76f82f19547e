"""Synthetic talk: espeak-ng for variety, and Piper's neural voices for realism."""

import io
import subprocess

import numpy as np
import onnxruntime
import soundfile
from huggingface_hub import hf_hub_download
from numpy.random import Generator
from piper import PiperVoice, SynthesisConfig
from scipy import signal

from training.clips import RATE, Audio, unit

_WORDS = """the a of and to in it is was that we you they not but so well because really about never
people morning yesterday kitchen window probably remember together important station question
think said going come know want look little other right maybe nothing between another holiday
absolutely conversation particular understand government street table thirty six yes no okay"""
LANGUAGES = ["en-us", "en-gb", "de", "fr", "es", "it", "nl", "pl", "sv"]
VARIANTS = ["m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "croak"]
PIPER_VOICES = [
    "en/en_US/ljspeech/medium/en_US-ljspeech-medium",
    "en/en_US/john/medium/en_US-john-medium",
]
ESPEAK_SENTENCES = 160
PIPER_SENTENCES = 80  # for each voice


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


def _piper(rng: Generator, voice: PiperVoice) -> Audio:
    manner = SynthesisConfig(
        length_scale=rng.uniform(0.75, 1.2), noise_w_scale=rng.uniform(0.6, 1.2)
    )
    parts = [part.audio_float_array for part in voice.synthesize(_words(rng), manner)]
    return unit(signal.resample_poly(np.concatenate(parts), RATE, voice.config.sample_rate))


def sentences(rng: Generator) -> list[Audio]:
    onnxruntime.set_seed(int(rng.integers(2**31)))
    spoken = [_espeak(rng) for _ in range(ESPEAK_SENTENCES)]
    for name in PIPER_VOICES:
        files = [
            hf_hub_download("rhasspy/piper-voices", name + end) for end in (".onnx", ".onnx.json")
        ]
        voice = PiperVoice.load(*files)
        spoken += [_piper(rng, voice) for _ in range(PIPER_SENTENCES)]
    return spoken
