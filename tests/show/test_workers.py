import time

import numpy as np

from beatlight import timebase
from beatlight.clocks.base import Clock, DueBeat, DueTick, Forecast
from beatlight.clocks.osc import OscSettings
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.show.workers import ClockWorker, OutputWorker
from beatlight.tracking import BeatState
from tests.support import wait_for
from tests.support.recording import RecordingStrip


class Notebook(Clock):
    def open(self):
        self.sent = []

    def send_beat(self, beat):
        self.sent.append((beat.position, timebase.now()))

    def send_tick(self, tick):
        self.sent.append(("tick", timebase.now()))


def stop(worker):
    worker.stop()
    worker.join(time.monotonic() + 5)


def test_a_beat_is_never_early_and_is_left_out_if_it_is_very_late():
    clock = Notebook(OscSettings())
    worker = ClockWorker(clock)
    worker.start()
    worker.tried.wait()
    now = timebase.now()
    worker.offer_events([(now - 0.3, DueBeat(1, 120)), (now + 0.3, DueBeat(2, 120))])
    [(position, sent_at)] = wait_for(lambda: clock.sent)
    stop(worker)
    assert position == 2
    assert sent_at >= now + 0.3


def test_a_late_tick_is_sent_unless_it_was_due_before_the_clock_opened():
    clock, before = Notebook(OscSettings()), timebase.now() - 1
    worker, tick = ClockWorker(clock), DueTick(ends_bar=False, meter=4)
    worker.start()
    worker.tried.wait()
    opened = timebase.now()
    time.sleep(0.3)
    worker.offer_events([(before, tick), (opened, DueBeat(1, 120)), (opened, tick)])
    wait_for(lambda: clock.sent)
    stop(worker)
    assert [what for what, _ in clock.sent] == ["tick"]
    assert (clock.takes(DueTick), clock.takes(Forecast)) == (True, False)


def test_of_overdue_frames_only_the_newest_is_sent_and_the_last_is_dark():
    strip = RecordingStrip(StripSettings(leds=1))
    worker, now = OutputWorker(strip), timebase.now()
    dues = enumerate([now - 3, now - 2, now - 1, now + 0.5], 1)
    worker.offer_frames(
        [Frame(np.full((1, 3), n, np.uint8), BeatState(), due) for n, due in dues], 0
    )
    worker.start()
    wait_for(lambda: strip.frames and strip.frames[-1].pixels[0, 0] == 4)
    assert timebase.now() >= now + 0.5
    stop(worker)
    assert [frame.pixels[0, 0] for frame in strip.frames] == [3, 4, 0]
