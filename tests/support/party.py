"""Endless music in the virtual microphone, and when each of its beats really got there."""

import subprocess
import threading
import time
from collections import deque
from contextlib import suppress
from functools import cache
from itertools import takewhile

import numpy as np

from tests.support import music, require
from tests.support.ddp import waves
from tests.support.virtual_mic import RATE

BEAT_FRAMES = 22620
BPM = 60 * RATE / BEAT_FRAMES  # 127.3
LOOP_BEATS = 16
# One sample on the otherwise silent right channel marks each beat: far too quiet to be heard.
MARK = 1e-4
# Enough for the last few minutes.
STAMPS = 50_000
RAW = ["--raw", "--format=float32le", "--channels=2", f"--rate={RATE}"]


def marked(audio, beats_s):
    sound = np.zeros((len(audio), 2), np.float32)
    sound[:, 0] = audio
    sound[np.round(beats_s[beats_s * RATE < len(audio) - 1] * RATE).astype(int), 1] = MARK
    return sound


@cache
def marked_loop():
    beats_s = np.arange(LOOP_BEATS) * 60 / BPM
    return marked(np.resize(music.play(beats_s, RATE), LOOP_BEATS * BEAT_FRAMES), beats_s)


def wave_errors_s(receiver, since, beat_times, bpm=BPM):
    """How late each wave since a moment has started, against the nearest true beat."""
    times, frames = receiver.since(since)
    if len(times) == 0 or len(beat_times) == 0:
        return np.zeros(0)
    starts, travels_s = waves(times, frames)
    starts = starts[(abs(travels_s * bpm / 60 - 1) < 0.3) & (starts < beat_times[-1] + 0.2)]
    return np.array([start - beat_times[abs(beat_times - start).argmin()] for start in starts])


def wait_until_on_the_beat(receiver, beat_times, timeout_s=15, within_s=0.015):
    """Until two waves in a row, both after this call, start on true beats."""
    since, seen = time.monotonic(), []
    while time.monotonic() < since + timeout_s:
        time.sleep(0.25)
        seen = wave_errors_s(receiver, since, beat_times(since))
        if len(seen) >= 2 and abs(seen[-2:]).max() < within_s:
            return
    raise AssertionError(f"not on the beat in {timeout_s} s; the waves were late by {seen}")


class Party:
    def __init__(self, mic, sound=None):
        """`sound` comes from `marked`, and is played over and over."""
        require("pacat", "parec")
        self._sound = marked_loop() if sound is None else sound
        self._stamps, self._marks = deque(maxlen=STAMPS), []
        options = {"env": mic.whole_environment, "stderr": subprocess.DEVNULL, "bufsize": 0}
        pipe = subprocess.PIPE
        self._ear = subprocess.Popen(["parec", *RAW, "--latency-msec=5"], stdout=pipe, **options)
        self._player = subprocess.Popen(
            ["pacat", *RAW, "--latency-msec=800"], stdin=pipe, **options
        )
        self._threads = [threading.Thread(target=job) for job in (self._play, self._listen)]
        for thread in self._threads:
            thread.start()

    def _play(self):
        with suppress(BrokenPipeError), self._player.stdin as pipe:
            while True:
                data = memoryview(self._sound).cast("B")
                while data:
                    data = data[pipe.write(data) :]

    def _listen(self):
        frames, data = 0, b""
        with self._ear.stdout as pipe:
            while block := pipe.read(1 << 16):
                now, data = time.monotonic(), data + block
                right = np.frombuffer(data, np.float32, len(data) // 8 * 2)[1::2]
                self._marks += (frames + np.flatnonzero(right > MARK / 2)).tolist()
                frames, data = frames + len(right), data[8 * len(right) :]
                self._stamps.append((now, frames / RATE))

    def beat_times(self, since):
        """By `time.monotonic()`. Blocks come late but never early, so the prompt ones decide."""
        marks = np.array(self._marks[:]) / RATE
        # Only the latest: making an array of them all would hold up this process's receivers.
        recent = takewhile(lambda stamp: stamp[0] > since - 3, reversed(self._stamps.copy()))
        clock, position = np.array(list(recent)).reshape(-1, 2)[::-1].T
        marks = marks[marks > np.interp(since - 1, clock, position)] if len(clock) else []
        offsets = clock - position
        return np.array([at + np.percentile(offsets[abs(position - at) < 1], 10) for at in marks])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._player, self._ear:
            process.kill()
            process.wait()
        for thread in self._threads:
            thread.join()
