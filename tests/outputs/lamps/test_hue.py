"""Hue, against a stand-in for the bridge's API and `openssl s_server` for its stream."""

import copy

import pytest

from beatlight.outputs.finding import pair
from beatlight.outputs.lamps import base
from beatlight.wires import dtls
from tests.support import wait_for
from tests.support.lamps import BLUE, RED, MockHue, made, new_certificate, opened, refusal, show

FRAME_BYTES = 52 + 3 * 7


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return new_certificate(tmp_path_factory.mktemp("hue") / "bridge.pem")


@pytest.fixture
def bridge(certificate, tmp_path):
    with MockHue(certificate) as bridge:
        settings, path = made(bridge.keys).settings, tmp_path / "config.yaml"
        assert not pair(settings, path)
        bridge.is_pressed = True
        assert pair(settings, path)
        bridge.is_pressed = False
        assert pair(settings, path)
        yield bridge


def test_every_frame_is_streamed_and_then_the_lamps_are_put_back(bridge, tmp_path):
    before = copy.deepcopy(bridge.lamp)
    with opened(bridge.keys, tmp_path) as lamp:
        [shape] = lamp.found_shape
        assert (shape.points()[:, 0].tolist(), shape.are_lamps) == ([0.8, -0.8, 0], True)
        for _ in range(2):
            show(lamp, RED, BLUE, (0, 56, 0))
        streamed = bridge.wait_for_bytes(2 * FRAME_BYTES)
    channels = bytes.fromhex("00 ffff00000000 01 00000000ffff 05 000080860000")
    assert streamed == b"".join(
        b"HueStream\2\0" + bytes([count]) + bytes(4) + bridge.AREA.encode() + channels
        for count in (1, 2)
    )
    assert (bridge.streamer, bridge.lamp) == (None, before)


def test_the_stream_starts_again_after_the_area_was_edited(bridge, tmp_path, monkeypatch):
    monkeypatch.setattr(base, "WATCH_EVERY_S", 0.05)
    with opened(bridge.keys, tmp_path) as lamp:
        show(lamp, RED)
        bridge.xs[9] = 1
        bridge.streamer = None
        wait_for(lambda: show(lamp, BLUE) or bridge.streamed.endswith(b"\x09\0\0\0\0\xff\xff"))
        assert lamp.found_shape[0].shaped_leds() == 4


def test_another_programs_stream_is_left_alone(bridge, tmp_path):
    bridge.streamer = "hue sync"
    with opened(bridge.keys, tmp_path) as lamp, pytest.raises(OSError, match="one stream at a"):
        show(lamp, RED)
    assert not [request for request in bridge.requests if request[0] == "PUT"]


def test_a_wrong_key_is_no_success(bridge, tmp_path, monkeypatch):
    monkeypatch.setattr(dtls, "HANDSHAKE_S", 1.2)
    bridge.stream_key = "00" * 16
    with opened(bridge.keys, tmp_path) as lamp, pytest.raises(OSError, match="pair it again"):
        show(lamp, RED)
    assert bridge.streamer is None


def test_an_area_is_chosen_by_name_and_a_wrong_one_lists_them(bridge, tmp_path):
    with opened(bridge.keys | {"area": "study"}, tmp_path) as lamp:
        assert lamp.pixel_count == 1
    assert refusal(bridge.keys | {"area": "Den"}, tmp_path).endswith("use Lounge, Study")


def test_the_keys_follow_the_bridge_and_go_to_no_other(bridge, certificate, tmp_path):
    with MockHue(certificate) as moved, opened(moved.keys, tmp_path) as lamp:
        assert lamp.pixel_count == 3
    with MockHue(new_certificate(tmp_path / "other.pem")) as other:
        assert "is not paired" in refusal(other.keys, tmp_path)
        lamp._bridge._server = lamp._bridge._server._replace(port=other.http_port)
        with pytest.raises(OSError, match="another device has taken its address"):
            lamp.is_listening()
        assert not other.requests
