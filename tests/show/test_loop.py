import signal
import threading
import time

import numpy as np
import pytest

from beatlight.audio.demo import Demo
from beatlight.audio.playback import Playback
from beatlight.config import Config, parse_config
from beatlight.show.loop import Show
from beatlight.show.pacing import BATCH_S, STEADY_BATCH_S
from tests.support import wait_for
from tests.support.light import on_beat
from tests.support.recording import RecordingStrip
from tests.support.running import NoSound


def test_any_error_leaves_the_strip_dark_and_closed():
    strip = RecordingStrip(Config().strip)
    show = Show(Config(), lambda _: Playback(Demo()), lambda *_: strip)

    def fail_once_lit(tick):
        if strip.frames and np.any(strip.frames[-1].pixels):
            raise ZeroDivisionError

    show.observers.append(fail_once_lit)
    with pytest.raises(ZeroDivisionError):
        show.run(20)
    wait_for(lambda: not strip.is_open)
    assert not strip.frames[-1].pixels.any()


@pytest.mark.parametrize(
    ("text", "has_controls", "confidence", "batch_s"),
    [
        ("effect: wave", False, 1, STEADY_BATCH_S),
        ("effect: wave", False, 0.5, BATCH_S),
        ("effect: wave", True, 1, BATCH_S),
        ("mqtt: {port: 9}", False, 1, BATCH_S),
        ("effect: auto", False, 1, BATCH_S),
        ("effect: {name: playlist, effects: [wave, torch]}", False, 1, BATCH_S),
    ],
)
def test_it_draws_furthest_ahead_only_when_nothing_needs_an_answer(
    monkeypatch, text, has_controls, confidence, batch_s
):
    state = on_beat(0, confidence=confidence)
    monkeypatch.setattr("beatlight.show.listener.Listener.state", lambda *_: state)
    show = Show(parse_config(text), lambda _: NoSound(), lambda _, strip: RecordingStrip(strip))
    show.has_controls, turns = has_controls, []
    show.observers += [turns.append, lambda _: len(turns) == 2 and show.stop()]
    show.run(20)
    assert len(turns[1].frames) == int(60 * batch_s)


def test_a_signal_whose_handler_outlasts_the_rest_does_not_freeze_it():
    show = Show(Config(), lambda _: NoSound(), lambda _, strip: RecordingStrip(strip))
    turns, rescue = [], threading.Timer(20, show.stop)
    show.observers += [turns.append, lambda _: signal.setitimer(signal.ITIMER_REAL, 0.05)]
    show.observers.append(lambda _: len(turns) == 3 and show.stop())
    before = signal.signal(signal.SIGALRM, lambda *_: time.sleep(BATCH_S))
    rescue.start()
    try:
        show.run()
    finally:
        rescue.cancel()
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert len(turns) == 3
