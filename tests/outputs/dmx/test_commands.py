"""`profile`, `find-address` and `preview`, with lamps that have a profile."""

import json
import socket
from contextlib import suppress

import numpy as np
import pytest
from PIL import Image

from beatlight.cli import find_address as command
from beatlight.cli import main
from beatlight.outputs.dmx.profiles.searching import find_address
from beatlight.preview.beams import BEAMS_HEIGHT, PAN_COLOUR, TILT_COLOUR
from tests.support.profiles import PAR, RGB, SPOT, write_profile


def write_settings(folder, *lights):
    (path := folder / "rig.yaml").write_text(json.dumps({"lights": lights, "effect": "pulse"}))
    return ["--config", str(path)]


def test_profile_lists_the_modes_and_then_the_channels_of_one(tmp_path, capsys):
    path = write_profile(tmp_path, "par", PAR, modes={"Small": RGB, "Big": PAR, "Auto": ["Shows"]})
    assert main(["profile", path]) == main(["profile", path, "--mode", "big"]) == 0
    printed = capsys.readouterr().out
    assert '"Small": 3 channels, red green blue' in printed
    assert '"Auto" cannot be used: it has no channel that dims' in printed
    assert "4  Shutter  stays at 47 (Open)" in printed
    assert main(["profile", path, "--mode", "huge"]) == main(["profile", str(tmp_path)]) == 2


@pytest.mark.parametrize("channels", [1, 7, 16, 300])
def test_every_address_is_found_in_few_questions(channels):
    for address in range(1, 514 - channels):
        asked = []

        def lights_up(addresses, address=address, asked=asked):
            asked.append(addresses)
            return address in addresses

        assert find_address(channels, lights_up) == address
        assert len(asked) <= channels + np.ceil(np.log2(512 / channels)) + 1


def test_a_mistaken_yes_gives_no_wrong_address():
    mistakes = [True]
    assert find_address(6, lambda tried: mistakes.pop() if mistakes else 100 in tried) == 100
    assert find_address(6, lambda _: False) is None


def test_find_address_finds_a_lamp_that_somebody_watches(tmp_path, monkeypatch, capsys):
    def watch(question):
        """The lamp is at 123, and gives light if its shutter is open and its dimmer is up."""
        seen = []
        with suppress(BlockingIOError):
            while True:
                *colour, shutter, dimmer, show = node.recv(999)[18 + 122 : 18 + 128]
                if any(colour) and 32 <= shutter < 64 and dimmer and not show:
                    seen.append(colour)
        is_right = seen == [[128, 0, 0], [0, 128, 0], [0, 0, 128]]
        return "y" if is_right or "only device" in question else ""

    for name in "LIT_S", "DARK_S", "FRAME_S":
        monkeypatch.setattr(command, name, 0.001)
    monkeypatch.setattr("builtins.input", watch)
    with socket.socket(type=socket.SOCK_DGRAM) as node:
        node.bind(("127.0.0.1", 0))
        node.setblocking(False)
        lamp = {"type": "artnet", "name": "par", "port": node.getsockname()[1]}
        words = write_settings(tmp_path, lamp | {"profile": write_profile(tmp_path, "par", PAR)})
        assert main(["find-address", *words]) == 0
        assert "Give par `address: 123`" in capsys.readouterr().out
        watch("")
        monkeypatch.setattr("builtins.input", lambda _: "")
        assert main(["find-address", *words]) == 1
        with pytest.raises(BlockingIOError):  # nothing is sent until the cable is said to be safe
            node.recv(999)


def test_preview_draws_a_row_of_lamps_as_it_does_a_strip(tmp_path):
    lamp = {"type": "artnet", "profile": write_profile(tmp_path, "spot", SPOT)}
    heights = []
    for lights in (
        [lamp | {"address": 1 + 10 * x, "at": [x, 2]} for x in range(3)],
        [{"type": "artnet", "leds": 3}],
    ):
        words = [*write_settings(tmp_path, *lights), "--seconds", "1"]
        assert main(["preview", "demo", *words, "-o", str(tmp_path / "row.png")]) == 0
        heights.append(Image.open(tmp_path / "row.png").height)
    assert heights[0] == heights[1]


def test_preview_draws_where_the_heads_point(tmp_path):
    head = {"type": "artnet", "profile": write_profile(tmp_path, "spot", SPOT), "tilt": [60, 120]}
    words = write_settings(tmp_path, head | {"pan": [180, 360]}, head | {"address": 7})
    for name, seconds in ("heads.png", "3"), ("heads.gif", "0.2"):
        span = ["--start", "5", "--seconds", seconds]
        assert main(["preview", "demo", *words, *span, "-o", str(tmp_path / name)]) == 0
    picture = np.array(Image.open(tmp_path / "heads.png"))
    tilt_rows = np.flatnonzero((picture == TILT_COLOUR).all(axis=2).any(axis=1))
    lanes = picture[tilt_rows.min() - 8 : tilt_rows.max() + 1]
    assert len(tilt_rows) > 10
    assert (lanes == PAN_COLOUR).all(axis=2).any(axis=1).sum() > 5
    beams = np.array(Image.open(tmp_path / "heads.gif").convert("RGB"))[-BEAMS_HEIGHT:-30]
    halves = np.array_split(beams.max(axis=2) > 40, 2, axis=1)
    assert all(half.sum() > 200 for half in halves)
