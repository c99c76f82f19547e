import numpy as np
import pytest

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.network.ddp import Ddp, DdpSettings
from beatlight.tracking import BeatState
from tests.support import wait_for


@pytest.mark.parametrize(
    ("order", "headers"),
    [
        ("GRB", ["40010b0100000000 05a0", "41020b01000005a0 003c"]),
        ("GRBW", ["40011b0100000000 05a0", "41021b01000005a0 0230"]),
    ],
)
def test_a_long_frame_is_split_and_pushed_once(ddp, order, headers):
    pixels = np.random.default_rng(0).integers(0, 256, (500, len(order)), np.uint8)
    output = Ddp(DdpSettings(port=ddp.port), StripSettings(leds=500, order=order))
    output.open()
    output.send(Frame(pixels, BeatState(), 0))
    output.close()
    assert np.array_equal(wait_for(lambda: ddp.frames)[0], pixels)
    assert [packet[:10] for packet in ddp.packets] == list(map(bytes.fromhex, headers))
