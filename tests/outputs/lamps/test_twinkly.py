"""Twinkly, against a stand-in that the ttls library drives too."""

import asyncio

import numpy as np
from ttls.client import Twinkly

from beatlight.outputs.lamps import base
from tests.support import wait_for
from tests.support.lamps import LOCAL, RED, MockTwinkly, opened, show


def send_with_ttls(string, pixels):
    async def send():
        client = Twinkly(f"{LOCAL}:{string.http_port}", api_version=1)
        try:
            await client.interview()
            await client.set_mode("rt")
            client.host, client._rt_port = LOCAL, string.stream.port
            await client.send_frame_3(pixels)
        finally:
            await client.close()

    asyncio.run(send())


def test_a_frame_is_what_ttls_sends_and_the_mode_is_put_back():
    pixels = [tuple(row) for row in np.random.default_rng(0).integers(0, 256, (400, 3)).tolist()]
    with MockTwinkly(400) as string:
        with opened(string.keys) as lamp:
            assert lamp.found_shape[0].leds == 400
            show(lamp, *pixels)
            assert string.mode == "rt"
        assert string.mode == "effect"
        token = string.token
        send_with_ttls(string, pixels)
        wait_for(lambda: len(string.stream.packets) == 4)
    ours, theirs = string.stream.packets[:2], string.stream.packets[2:]
    assert ours == [packet.replace(string.token, token) for packet in theirs]


def test_white_comes_first_and_the_map_has_its_top_at_the_top():
    with MockTwinkly(2, "RGBW", [(-1, 0), (0.5, 1)]) as string, opened(string.keys) as lamp:
        assert lamp.found_shape[0].points().tolist() == [[-1, 0], [0.5, -1]]
        show(lamp, (200, 50, 70), RED)
        [packet] = wait_for(lambda: string.stream.packets)
    assert list(packet[12:]) == [50, 150, 0, 20, 0, 255, 0, 0]


def test_the_stream_goes_on_after_another_program_has_logged_in(monkeypatch):
    monkeypatch.setattr(base, "WATCH_EVERY_S", 0.02)
    with MockTwinkly() as string:
        with opened(string.keys) as lamp:
            show(lamp, RED)
            string.token, string.mode = b"another!", "movie"
            wait_for(lambda: show(lamp, RED) or string.mode == "rt")
            wait_for(lambda: string.stream.packets[-1][1:9] == string.token)
            string.token = b"another!"
        assert string.mode == "effect"
