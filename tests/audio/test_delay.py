import time

import numpy as np
import pytest

from beatlight.audio.delay import DelayLine
from beatlight.audio.source import Block
from tests.support import music, virtual_mic, wait_for
from tests.support.ddp import DdpReceiver


def test_blocks_wait_in_order_and_a_shorter_delay_lets_them_all_out():
    line, blocks = DelayLine(), [Block(np.zeros((1, 1)), 1, n, arrival=n) for n in range(6)]
    line.follow_latency(-3100)
    assert [block.end for block in line.process(blocks, now=5.01)] == [0, 1, 2]
    line.follow_latency(20)
    assert [block.end for block in line.process([], now=5.01)] == [3, 4, 5]


@pytest.mark.live
def test_the_whole_show_comes_later_and_is_still_on_the_beat(mic, start):
    with DdpReceiver() as prompt, DdpReceiver() as late:
        for strip, latency_ms in (prompt, 0), (late, -3300):
            config = {
                "latency_ms": latency_ms,
                "effect": "pulse",
                "idle": "off",
                "outputs": [strip.output],
            }
            start("run", config=config)
        wait_for(lambda: prompt.frames and late.frames)
        time.sleep(1)
        mic.play(music.groove(120, 9, virtual_mic.RATE)).wait()
        time.sleep(3.3)
    rises = []
    for strip in prompt, late:
        light = np.array(strip.frames).mean(axis=(1, 2))
        is_high = light > 0.5 * light.max()
        rises.append(np.array(strip.times[1:])[is_high[1:] & ~is_high[:-1]])
    assert rises[1][0] - rises[0][0] == pytest.approx(3.3, abs=1.1)
    errors_s = [abs(rises[0] + 3.3 - rise).min() for rise in rises[1][3:]]
    assert np.median(errors_s) < 0.025
