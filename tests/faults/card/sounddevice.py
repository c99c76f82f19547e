"""Stands in for PortAudio: a sound card with a wrong crystal, or one that overflows.

$CARD is JSON: `sound` (a file of mono float32 that loops in the room from the moment `began`,
by the monotonic clock), `ppm`, and `overflows` (pairs of seconds after `began`, in which the
card's samples are lost).
"""

import json
import os
import threading
import time
from itertools import count
from types import SimpleNamespace

import numpy as np

CARD = SimpleNamespace(**json.loads(os.environ["CARD"]))
RATE = 48000
default = SimpleNamespace(device=[0, 0])


class PortAudioError(Exception):
    pass


def query_hostapis():
    return [{"name": "test"}]


def query_devices():
    card = {"name": "card", "hostapi": 0, "max_input_channels": 1, "default_samplerate": RATE}
    return [card | {"index": 0}]


class RawInputStream:
    def __init__(self, blocksize, callback, **_):
        self._size, self._callback = blocksize or RATE // 40, callback

    def start(self):
        threading.Thread(target=self._deliver, daemon=True).start()

    def _deliver(self):
        sound, opened_s = np.fromfile(CARD.sound, np.float32), time.monotonic() - CARD.began
        for first in count(0, self._size):
            room_s = opened_s + (first + np.arange(self._size)) / (RATE * (1 + CARD.ppm / 1e6))
            time.sleep(max(CARD.began + room_s[-1] - time.monotonic(), 0))
            if not any(start < room_s[-1] < end for start, end in CARD.overflows):
                samples = sound.take((room_s * RATE).astype(int), mode="wrap")
                self._callback(samples.tobytes(), self._size, None, None)
