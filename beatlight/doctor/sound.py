"""Listens to the microphone for a moment, and checks its level."""

import math
import time
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.advice import level_advice, zeros_hint
from beatlight.audio.channels import Downmix
from beatlight.audio.microphone import OPENING_S, Microphone
from beatlight.audio.pipe import PLAIN_FILE, is_plain_file
from beatlight.audio.pipe.reader import is_pipe
from beatlight.audio.settings import STANDARD_INPUT, AudioSettings
from beatlight.audio.source import Block
from beatlight.doctor.finding import Finding
from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import CLIPPING_LEVEL

LISTENING_S = 3.0
# The downmix picks its channel in this time, and some microphones start with a thump.
SETTLING_S = 0.5
QUIET_DB = -60
CLIPPED_SHARE = 0.01
BUSY_ADVICE = " (the service may hold it: `sudo systemctl stop beatlight`)"


def _failure(message: object, more: str = "") -> Finding:
    """Makes a finding of an error message, whose advice comes after its semicolon."""
    text, _, advice = str(message).partition("; ")
    return Finding("FAIL", "microphone", text, advice + more)


def judge_level(name: str, samples: NDArray[np.floating]) -> Finding:
    """Says whether a recording is silent, too quiet, clipping or fine."""
    if not np.ptp(samples):
        return _failure(zeros_hint(name))
    level_db = 20 * math.log10(samples.std(dtype=np.float64))
    clipped = np.mean(abs(samples) >= CLIPPING_LEVEL)
    text = f'"{name}" at {level_db:.0f} dB'
    if clipped > CLIPPED_SHARE:
        advice = level_advice(name, too_loud=True)
        return Finding("warn", "microphone", f"{text}; {clipped:.0%} of samples clip", advice)
    if level_db < QUIET_DB:
        advice = f"if music is playing, {level_advice(name, too_loud=False)}"
        return Finding("warn", "microphone", f"{text}, which is very quiet", advice)
    return Finding("ok", "microphone", f"{text}, not clipping")


def check_microphone(settings: AudioSettings, service_is_running: bool) -> Finding:
    """Listens to the input for three seconds and judges it. A pipe is only looked for."""
    if settings.pipe:  # reading it would take the sound from whoever else does
        if settings.pipe == STANDARD_INPUT or is_pipe(settings.pipe):
            return Finding("ok", "pipe", f"{settings.pipe} is there")
        if is_plain_file(settings.pipe):
            text, _, advice = PLAIN_FILE.partition("; ")
            return Finding("FAIL", "pipe", f"{settings.pipe}: {text}", advice)
        advice = "start the player that makes it, or check audio.pipe"
        return Finding("warn", "pipe", f"{settings.pipe} is no named pipe", advice)
    blocks: list[Block] = []
    with closing(Microphone(settings, (BeatlightError,))) as microphone:
        problem = microphone.first_problem(OPENING_S, lambda: False)
        if problem:
            return _failure(problem, BUSY_ADVICE * service_is_running)
        deadline = time.monotonic() + LISTENING_S
        while time.monotonic() < deadline:
            time.sleep(0.1)
            blocks += microphone.read()
    blocks = [block for block in blocks if block.stream == blocks[0].stream]
    if not blocks or sum(len(each.samples) / each.sample_rate for each in blocks) < 2 * SETTLING_S:
        return _failure(f'"{microphone.name}" delivers no sound; check its cable')
    frames, rate = np.concatenate([block.samples for block in blocks]), blocks[0].sample_rate
    try:
        mono = Downmix(settings.channel, frames.shape[1], rate).process(frames)
    except BeatlightError as error:
        return _failure(error)
    if microphone.status().kind == "system":  # which has no level to set
        if mono.any():
            return Finding("ok", "input", f"{microphone.name} is playing")
        return Finding("warn", "input", "the computer is playing nothing", "start some music")
    return judge_level(microphone.name, mono[round(SETTLING_S * rate) :])
