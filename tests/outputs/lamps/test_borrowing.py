"""What every lamp shares, tried on a WiZ bulb: its settings, being lost, and being given back."""

import time

import numpy as np
import pytest

from beatlight.config import parse_config
from beatlight.config.room import lights_of
from beatlight.errors import UsageError
from beatlight.outputs.lamps import base
from beatlight.outputs.lamps.wiz import Wiz
from beatlight.show import workers
from beatlight.show.fanout import RoomFrame
from beatlight.show.renderer import Drawn, Moment, Renderer
from beatlight.timebase import now
from beatlight.tracking import BeatState
from beatlight.wires import asking
from tests.support import wait_for
from tests.support.lamps import BLUE, LOCAL, RED, MockWiz, UdpDevice, WebDevice, made, refusal, show
from tests.support.light import on_beat, settings
from tests.support.stage import arranged, offer

AS_IT_WAS = {"state": True, "temp": 2700, "dimming": 40}


@pytest.fixture
def bulb():
    with MockWiz() as bulb:
        bulb.pilot.update(AS_IT_WAS)
        yield bulb


def test_placed_lamps_take_turns_and_leave_the_strips_their_whole_picture():
    strip = {"type": "ddp", "name": "strip", "leds": 30, "from": [0, 0], "to": [1, 0]}
    lamps = [{"type": "wiz", "host": LOCAL, "name": str(x), "at": [x, 2]} for x in (9, 3, 7, 5)]
    moments = [Moment(state, state.time, state.time) for state in map(on_beat, range(4))]
    mixed, alone = (
        Renderer(settings("chase", {"brightness": 0.04}, lights=lights)).render_ahead(
            moments, False
        )
        for lights in ([strip, *lamps], [strip])
    )
    assert [max("9375", key=lambda x: it.pixels[x].max()) for it in mixed] == list("3579")
    assert np.array_equal(mixed[-1].pixels["strip"], alone[-1].pixels["strip"])


@pytest.mark.parametrize("kind", ["hue", "lifx", "nanoleaf", "govee", "wiz", "twinkly"])
def test_a_lamp_has_no_current_limit_and_is_no_part_of_the_strip(kind):
    entry = f"[{{type: {kind}, host: {LOCAL}}}]"
    [light] = lights_of(parse_config(f"strip: {{max_current_ma: 70}}\nlights: {entry}"))
    assert light.chain.strip.max_current_ma == "off"
    with pytest.raises(UsageError, match="move it from outputs to lights"):
        parse_config(f"outputs: {entry}")
    with pytest.raises(UsageError, match="host"):
        parse_config(f"lights: [{kind}]")


def test_a_released_lamp_is_as_it_was_and_keeps_what_is_set_meanwhile(bulb):
    fanout = arranged(settings(lights=[bulb.keys | {"name": "corner"}]))

    def offer(released):
        drawn = Drawn(BeatState(), {"corner": np.array([RED], np.uint8)}, released)
        fanout.offer([RoomFrame(drawn, now(), fanout.rates)])

    offer(["corner"])
    wait_for(lambda: bulb.packets)
    assert not bulb.changes
    wait_for(lambda: offer([]) or bulb.changes)
    offer(["corner"])
    wait_for(lambda: bulb.changes[-1] == AS_IT_WAS)
    bulb.pilot["dimming"] = 77
    wait_for(lambda: offer([]) or bulb.changes[-1].get("r"))
    fanout.close()
    assert bulb.changes[-1] == AS_IT_WAS | {"dimming": 77}
    assert all(change["state"] for change in bulb.changes)  # it never went dark


def test_a_lamp_that_is_opened_anew_is_read_only_once_it_has_been_put_back(bulb, monkeypatch):
    def put_back_slowly(*arguments):
        time.sleep(0.5)
        put_back(*arguments)

    put_back = Wiz._put_back_as
    monkeypatch.setattr(Wiz, "_put_back_as", put_back_slowly)
    monkeypatch.setattr(workers, "HANDOVER_S", 0.01)
    fanout = arranged(settings(lights=[bulb.keys]))
    wait_for(lambda: offer(fanout, [RED]) or bulb.changes)
    assert fanout.arrange(lights_of(settings(lights=[bulb.keys | {"host": "localhost"}])))
    wait_for(lambda: offer(fanout, [BLUE]) or any(change.get("b") for change in bulb.changes))
    fanout.close()
    assert [change.get("b") for change in bulb.changes][-3:] == [None, 255, None]
    assert bulb.changes[-1] == AS_IT_WAS


def test_a_lamp_that_is_lost_is_named_and_is_still_put_back_as_it_first_was(bulb, monkeypatch):
    monkeypatch.setattr(base, "WATCH_EVERY_S", 0.02)
    monkeypatch.setattr(asking, "ANSWER_S", 0.1)
    lamp = made(bulb.keys)
    lamp.open()
    show(lamp, RED)
    wait_for(lambda: bulb.changes)
    bulb.is_on, bulb.pilot["temp"] = False, 0
    wait_for(lambda: lamp.warning == "it does not answer")
    with pytest.raises(TimeoutError):
        lamp.close()
    bulb.is_on = True
    lamp.open()
    show(lamp, RED)
    lamp.close()
    assert bulb.changes[-1] == AS_IT_WAS
    assert not lamp.warning


@pytest.mark.parametrize("kind", ["lifx", "wiz"])
@pytest.mark.parametrize("reply", [b"\xff", b"[1]", b'{"method": 3}'])
def test_nonsense_over_udp_gets_one_line(kind, reply):
    with UdpDevice(lambda *_: reply) as other:
        assert "does not answer as" in refusal({"type": kind, "host": LOCAL, "port": other.port})


@pytest.mark.parametrize("answer", [(200, []), (200, {"number_of_led": 10**9}), (404, None)])
def test_nonsense_over_http_gets_one_line(answer):
    with WebDevice(lambda *_: answer) as other:
        keys = {"type": "twinkly", "host": LOCAL, "http_port": other.http_port}
        assert "does not answer as Twinkly does" in refusal(keys)
