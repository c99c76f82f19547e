"""Adalight, through a pseudo-terminal."""

import os

import pytest

from beatlight.errors import UsageError
from tests.support import posix_only
from tests.support.lamps import made, opened, show


@posix_only
def test_a_frame_has_its_header_and_white_is_mixed_back_in():
    device, cable = os.openpty()
    keys = {"type": "adalight", "device": os.ttyname(cable), "leds": 300, "order": "GRBW"}
    with opened(keys) as strip, open(device, "rb") as received:
        show(strip, *[(10, 0, 13, 3)] * 300)
        assert received.read(906) == b"Ada\x01\x2b\x7f" + bytes([13, 3, 16]) * 300
    os.close(cable)


def test_the_baud_rate_limits_the_frames():
    slow, fast = (made({"type": "adalight", "leds": 100, "baud": it}) for it in (115200, 10**6))
    assert 30 < slow.max_fps < 11_520 / 306
    assert fast.max_fps > 60
    with pytest.raises(UsageError, match="too many LEDs for 9600 baud"):
        made({"type": "adalight", "leds": 300, "baud": 9600})
