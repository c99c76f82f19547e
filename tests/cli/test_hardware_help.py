import signal
from itertools import groupby, permutations

import numpy as np
import pytest

from beatlight.doctor.patterns import COLOURS, order_corrections
from beatlight.lights.colour import in_wire_order
from tests.support import posix_only, wait_for
from tests.support.light import current_ma
from tests.support.party import Party


@pytest.mark.live
def test_doctor_hears_a_real_stream_and_fails_on_a_wrong_name(mic, start):
    with Party(mic):
        good, bad = start("doctor"), start("doctor", config={"audio": {"device": "yeti"}})
        assert (good.process.wait(30), bad.process.wait(30)) == (0, 1)
    assert 'ok    microphone   "default" at -' in good.stdout
    assert 'FAIL  microphone   no microphone is called "yeti"' in bad.stdout
    assert "-> use part of one of" in bad.stdout


def test_the_strip_shows_what_is_said_within_the_current_limit(ddp, start):
    strip = {"leds": 100, "max_current_ma": 300, "reverse": True}
    program = start(
        "test-strip", "--seconds", 0.2, config={"strip": strip, "outputs": [ddp.output]}
    )
    assert program.process.wait(20) == 0
    wait_for(lambda: not ddp.frames[-1].any(), 1)
    looks = [
        (np.flatnonzero(frame.any(axis=1)).tolist(), frame.any(axis=0).tolist())
        for frame in ddp.frames
    ]
    every, dark = list(range(100)), ([], [0, 0, 0])
    colours = [(every, [1, 0, 0]), (every, [0, 1, 0]), (every, [0, 0, 1])]
    ends = [([0], [1, 1, 1]), ([99], [1, 1, 1])]
    assert [look for look, _ in groupby(looks)] == [dark, *colours, *ends, dark]
    said = zip(["red", "green", "blue", "first", "last"], program.stdout.splitlines(), strict=False)
    assert all(word in line for word, line in said)
    assert max(map(current_ma, ddp.frames)) <= 300


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interrupted_test_leaves_the_strip_dark(ddp, start, name):
    program = start("test-strip", config={"outputs": [ddp.output]})
    wait_for(lambda: ddp.frames and ddp.frames[-1].any())
    program.stop(getattr(signal, name))
    wait_for(lambda: not ddp.frames[-1].any(), 1)
    assert program.stderr == ""


def test_off_blanks_every_output_that_opens(ddp, start):
    outputs = [{"type": "spi", "device": "/dev/spidev9.9"}, ddp.output]
    program = start("test-strip", "--off", config={"outputs": outputs})
    assert program.process.wait(20) != 0
    wait_for(lambda: ddp.frames, 1)
    assert not np.any(ddp.frames)
    assert program.stdout == ""


def test_with_no_strip_it_says_what_to_add(start):
    program = start("test-strip")
    assert program.process.wait(20) == 2
    assert "outputs: [{type: spi}]" in program.stderr


def test_the_advice_on_colour_order_is_right_for_every_strip():
    orders = ["".join(order) for order in permutations("RGB")]
    for configured, true in permutations(orders, 2):
        wire = in_wire_order(np.eye(3, dtype=np.uint8), configured)
        seen = ", ".join(COLOURS[true[row.argmax()]] for row in wire)
        assert dict(order_corrections(configured))[seen] == true
