"""Plays a perfect beat to outputs and clocks in real time, with no tracker."""

import threading
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from beatlight import timebase
from beatlight.outputs.base import Frame
from beatlight.show import workers
from beatlight.show.fanout import Fanout, configured_outputs
from tests.support.light import on_beat, settings

BPM = 240  # so that bars pass quickly
AHEAD_S = 0.1


@contextmanager
def performing(output, pixels=((0, 0, 0),), started=None, **fields):
    """Gives the fanout. Its `fields` are those of the state, and may be changed meanwhile."""
    pixels, stopping = np.array(pixels, np.uint8), threading.Event()
    config = settings(strip={"leds": len(pixels)}, outputs=[output])

    def perform():
        due = timebase.now()
        downbeat = due if started is None else started
        while not stopping.wait(due - AHEAD_S - timebase.now()):
            state = on_beat((due - downbeat) * BPM / 60, BPM, **fanout.fields)
            fanout.offer([Frame(pixels, state, due)])
            due += 1 / fanout.fps

    with patch.object(workers, "RETRY_S", 0.1):
        fanout = Fanout(configured_outputs(config), 60)
        fanout.fields = fields
        performer = threading.Thread(target=perform)
        performer.start()
        try:
            yield fanout
        finally:
            stopping.set()
            performer.join()
            fanout.close()
