import numpy as np
import pytest

from beatlight.audio.demo import Demo
from beatlight.audio.playback import Playback
from beatlight.config import Config
from beatlight.show.loop import Show
from tests.support import wait_for
from tests.support.recording import RecordingStrip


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
