"""Plays a perfect beat to outputs and clocks in real time, with no tracker."""

import threading
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from beatlight import timebase
from beatlight.config.room import clocks_and_screens, lights_of
from beatlight.show import workers
from beatlight.show.fanout import Fanout, RoomFrame, make_destination
from beatlight.show.renderer import Drawn
from beatlight.tracking import BeatState
from tests.support.light import on_beat, settings

BPM = 240  # so that bars pass quickly
AHEAD_S = 0.1


def outputs_of(config):
    """Each light's output, not yet opened."""
    return [make_destination(light.output, light.chain.strip) for light in lights_of(config)]


def arranged(config, make=make_destination):
    fanout = Fanout(make)
    fanout.arrange(lights_of(config), clocks_and_screens(config), config.strip)
    return fanout


def offer(fanout, pixels, due=0, state=None):
    """Offers every light the same frame."""
    room = {each.light.name: np.array(pixels, np.uint8) for each in fanout.fitted}
    fanout.offer([RoomFrame(Drawn(state or BeatState(), room, ()), due, fanout.rates)])


@contextmanager
def performing(output, pixels=((0, 0, 0),), started=None, **fields):
    """Gives the fanout. Its `fields` are those of the state, and may be changed meanwhile."""
    stopping = threading.Event()

    def perform():
        due = timebase.now()
        downbeat = due if started is None else started
        while not stopping.wait(due - AHEAD_S - timebase.now()):
            offer(fanout, pixels, due, on_beat((due - downbeat) * BPM / 60, BPM, **fanout.fields))
            due += 1 / max(fanout.rates)

    with patch.object(workers, "RETRY_S", 0.1):
        fanout = arranged(settings(strip={"leds": len(pixels)}, outputs=[output]))
        fanout.fields = fields
        performer = threading.Thread(target=perform)
        performer.start()
        try:
            yield fanout
        finally:
            stopping.set()
            performer.join()
            fanout.close()
