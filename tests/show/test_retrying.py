import socket
import threading
import time
from contextlib import closing

import numpy as np
import pytest

from beatlight.audio.demo import Demo
from beatlight.audio.playback import Playback
from beatlight.config import Config, parse_config
from beatlight.config.room import lights_of
from beatlight.errors import BeatlightError
from beatlight.lights import StripSettings
from beatlight.show.loop import Show
from tests.support import wait_for
from tests.support.ddp import DdpReceiver
from tests.support.recording import RecordingStrip
from tests.support.stage import arranged, offer

STRIP = StripSettings()
LIT = np.ones((STRIP.leds, 3))


class Flaky(RecordingStrip):
    error, opening_s, refusal = None, 0, None

    def open(self):
        time.sleep(self.opening_s)
        if self.refusal:
            raise self.refusal
        super().open()

    def send(self, frame):
        if self.error:
            raise self.error
        super().send(frame)


def fanout_of(*outputs):
    waiting = iter(outputs)
    return arranged(parse_config(f"lights: {['spi'] * len(outputs)}"), lambda *_: next(waiting))


def offer_until(fanout, condition):
    wait_for(lambda: offer(fanout, LIT) or condition())


def test_a_failing_output_is_retried_while_the_others_go_on(monkeypatch):
    monkeypatch.setattr("beatlight.show.workers.RETRY_S", 0.05)
    flaky, steady = Flaky(STRIP), RecordingStrip(STRIP)
    flaky.error = OSError("Network is unreachable")
    fanout = fanout_of(flaky, steady)
    offer_until(fanout, lambda: len(steady.frames) > 10 and fanout.failing())
    flaky.error = None
    offer_until(fanout, lambda: flaky.frames and not fanout.failing())
    fanout.close()
    assert not flaky.frames[-1].pixels.any()


def test_an_output_that_failed_while_lit_is_still_left_dark():
    flaky = Flaky(STRIP)
    fanout = fanout_of(flaky)
    offer_until(fanout, lambda: flaky.frames)
    flaky.error = OSError("No buffer space available")
    offer_until(fanout, fanout.failing)
    flaky.error = None
    fanout.close()
    assert not flaky.frames[-1].pixels.any()


def test_a_light_that_comes_back_while_it_is_sent_nothing_no_longer_counts_as_failing(monkeypatch):
    monkeypatch.setattr("beatlight.show.workers.RETRY_S", 0.01)
    late = Flaky(STRIP)
    late.refusal = OSError("it does not answer")
    with closing(fanout_of(late)) as fanout:
        wait_for(fanout.failing)
        late.refusal = None
        wait_for(lambda: not fanout.failing(), 5)


@pytest.mark.parametrize(("keys", "is_lit"), [("leds: 61", True), ("pin: 21", False)])
def test_a_strip_that_is_opened_anew_stays_lit_only_on_the_same_pin(keys, is_lit):
    strips = []

    def make(settings, chain):
        strips.append(RecordingStrip(chain))
        strips[-1].settings = settings
        return strips[-1]

    with closing(arranged(parse_config("lights: [ws281x]"), make)) as fanout:
        offer_until(fanout, lambda: strips[0].frames)
        fanout.arrange(lights_of(parse_config(f"lights: [{{type: ws281x, {keys}}}]")))
        wait_for(lambda: strips[1].is_open)
        assert strips[0].frames[-1].pixels.any() == is_lit


def test_a_refusal_ends_a_new_show_however_slowly_it_comes():
    slow = Flaky(STRIP)
    slow.opening_s, slow.refusal = 0.6, BeatlightError("not a Pi")
    with pytest.raises(BeatlightError, match="not a Pi"):
        Show(Config(), lambda _: Playback(Demo()), lambda *_: slow).run(10)


def test_outputs_that_cannot_be_made_leave_the_old_ones_running():
    strip, old, asked = RecordingStrip(STRIP), Config(), threading.Event()

    def make_outputs(_, chain):
        if chain == old.strip:
            return strip
        asked.set()
        raise BeatlightError("no such thing")

    show = Show(old, lambda _: Playback(Demo()), make_outputs)
    show.reloader.ask(parse_config("strip: {leds: 5}"))
    show.observers.append(lambda _: len(strip.frames) > 5 and show.stop())
    show.run(10)
    assert asked.is_set()
    assert show.config is old
    assert {len(frame.pixels) for frame in strip.frames} == {STRIP.leds}


def test_a_controller_is_followed_to_its_new_address_and_kept_when_the_name_fails(ddp, monkeypatch):
    monkeypatch.setattr("beatlight.wires.udp.LOOK_UP_EVERY_S", 0.05)
    real, ports, questions = socket.getaddrinfo, [ddp.port], []

    def resolve(_host, _port, *more, **options):
        questions.append(ports[-1])
        if ports[-1] is None:
            raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")
        return real("127.0.0.1", ports[-1], *more, **options)

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    fanout = arranged(parse_config("lights: [{type: ddp, host: wled.invalid}]"))
    with DdpReceiver() as moved:
        offer_until(fanout, lambda: ddp.frames)
        ports.append(None)
        offer_until(fanout, lambda: questions.count(None) > 2)
        assert not fanout.failing()
        ports.append(moved.port)
        offer_until(fanout, lambda: moved.frames)
        fanout.close()
