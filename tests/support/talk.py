"""Talk from espeak-ng."""

import io
import subprocess

import numpy as np
import soundfile

from tests.support import music, require

TEXT = (
    "Good evening, everybody, and thank you for coming. Before we carry on, would the owner of a "
    "blue van please move it? It is blocking the gate. The kitchen closes at half past ten, so if "
    "you are hungry, now is the time. Somebody has also handed in a set of keys and one shoe. "
    "Finally, a word of thanks to our neighbours, who have been remarkably patient all weekend."
)


def talk(voice="en-gb"):
    """About 20 seconds."""
    require("espeak-ng")
    wave = subprocess.run(
        ["espeak-ng", "--stdout", "-v", voice, TEXT], capture_output=True, check=True
    )
    audio, rate = soundfile.read(io.BytesIO(wave.stdout))
    assert rate == music.RATE
    return audio + 0.001 * np.random.default_rng(0).standard_normal(len(audio))
