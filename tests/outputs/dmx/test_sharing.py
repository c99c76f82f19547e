"""Lights in one universe go out in one packet."""

import json
import socket
from contextlib import closing, suppress

import numpy as np
import pytest

from beatlight import timebase
from beatlight.config import parse_config
from beatlight.config.room import lights_of
from beatlight.errors import UsageError
from beatlight.settings import plain
from beatlight.show.fanout import RoomFrame, make_destination
from beatlight.show.renderer import Drawn
from beatlight.show.service import _wiring
from beatlight.show.sharing import SharedFrames, groups_of
from beatlight.tracking import BeatState
from tests.support import wait_for
from tests.support.profiles import PAR, SPOT, rig, write_profile
from tests.support.stage import arranged

DARK_PAR = [0, 0, 0, 47, 0, 0]


@pytest.fixture
def node():
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(10)
        yield receiver


@pytest.fixture
def par(tmp_path, node):
    return {"profile": write_profile(tmp_path, "par", PAR), "port": node.getsockname()[1]}


def offer(fanout, ago_s=0, **colours):
    pixels = {
        light.name: np.tile(np.array(colours[light.name], np.uint8), (light.leds, 1))
        for light, _ in fanout.fitted
    }
    due = timebase.now() - ago_s
    fanout.offer([RoomFrame(Drawn(BeatState(), pixels, ()), due, fanout.rates)])


def the_rest(node):
    """Returns the universe and the levels of each Art-Net packet that is waiting."""
    packets = []
    node.setblocking(False)
    with suppress(BlockingIOError):
        while True:
            packet = node.recv(999)
            packets.append((packet[14], list(packet[18:])))
    return packets


def test_lamps_and_a_strip_share_a_packet_and_are_all_left_dark(tmp_path, node, par):
    config = rig(
        tmp_path,
        {"name": "strip", "port": par["port"], "leds": 2, "start_channel": 7},
        {"name": "first", **par},
        {
            "name": "listed",
            "port": par["port"],
            "fixtures": [{"address": 13, "channels": [9, "red"]}],
        },
        {"name": "last", **par, "address": 507},
    )
    with closing(arranged(config)) as fanout:
        offer(fanout, strip=(1, 2, 3), first=(4, 5, 6), listed=(7, 0, 0), last=(8, 9, 10))
        lit = list(node.recv(999)[18:])
    assert lit[:14] == [4, 5, 6, 47, 255, 0, 1, 2, 3, 1, 2, 3, 9, 7]
    assert lit[14:] == [0] * 492 + [8, 9, 10, 47, 255, 0]
    assert the_rest(node) == [(1, DARK_PAR + [0] * 6 + [9] + [0] * 493 + DARK_PAR)]


@pytest.mark.parametrize("kept", [0, 1])
def test_taking_a_lamp_out_darkens_it_and_not_its_neighbour(tmp_path, node, par, kept):
    lamps = [{"name": "a", **par}, {"name": "b", **par, "address": 7}]
    with closing(arranged(rig(tmp_path, *lamps))) as fanout:
        offer(fanout, a=(9, 0, 0), b=(9, 0, 0))
        assert node.recv(999)[18:30:6] == bytes([9, 9])
        fanout.arrange(lights_of(rig(tmp_path, lamps[kept])))
        offer(fanout, a=(9, 0, 0), b=(9, 0, 0))
        assert list(node.recv(999)[18:30:6]) == [9 * (number == kept) for number in (0, 1)]


def test_a_lamp_that_moves_to_another_universe_leaves_the_first_dark(tmp_path, node, par):
    with closing(arranged(rig(tmp_path, {"name": "a", **par}))) as fanout:
        offer(fanout, a=(9, 0, 0))
        node.recv(999)
        fanout.arrange(lights_of(rig(tmp_path, {"name": "a", **par, "universe": 2})))
        packet = node.recv(999)
    assert (packet[14], list(packet[18:24])) == (1, DARK_PAR)


def test_only_lights_that_meet_in_a_universe_are_grouped(tmp_path, par):
    config = rig(
        tmp_path,
        par,
        par | {"universe": 3, "address": 100},
        par | {"host": "127.0.0.2"},
        par | {"type": "sacn"},
        {"port": par["port"], "leds": 180, "universe": 2},
        par | {"address": 7},
    )
    assert sorted(groups_of(lights_of(config))) == [[0, 5], [1, 4], [2], [3]]


def test_each_light_of_a_packet_keeps_its_own_delay(tmp_path, par):
    lamps = [par | {"name": "quick"}, par | {"name": "slow", "address": 7, "latency_ms": 100}]
    with closing(arranged(rig(tmp_path, *lamps, strip={"fps": 40}))) as fanout:
        shared = SharedFrames(fanout.fitted)
    for number in range(9):
        pixels = dict.fromkeys(["quick", "slow"], np.full((1, 3), number, np.uint8))
        frame = shared.frame(Drawn(BeatState(), pixels, ()), number / 40)
    assert (shared.delay_s, [share.pixels[0, 0] for share in frame.shares]) == (0.1, [4, 8])


def test_a_missing_cable_fails_each_of_its_lamps_by_name(tmp_path, par):
    cable = {"type": "enttec", "device": "/dev/no-such-cable", "profile": par["profile"]}
    config = rig(tmp_path, cable | {"name": "a"}, cable | {"name": "b", "address": 7})
    with closing(arranged(config)) as fanout:
        assert set(wait_for(fanout.failing)) == {"a", "b"}


def test_lights_may_not_overlap_but_outputs_still_may(tmp_path, par):
    said = r'lights\[1\].address: its channels 6 to 11 overlap those of "a", 1 to 6'
    with pytest.raises(UsageError, match=said):
        rig(tmp_path, par | {"name": "a"}, par | {"address": 6})
    assert len(parse_config("outputs: [artnet, artnet]").outputs) == 2


def test_the_service_can_darken_lamps_whose_profile_has_gone(tmp_path, node, par):
    config = rig(tmp_path, par | {"name": "a"}, par | {"name": "b", "address": 7})
    (tmp_path / "par.qxf").unlink()
    with closing(arranged(parse_config(json.dumps(plain(_wiring(config)))))) as fanout:
        offer(fanout, a=(0, 0, 0), b=(0, 0, 0))
        assert list(node.recv(999)[18:30]) == 2 * DARK_PAR


@pytest.mark.parametrize("is_alone", [True, False])
def test_channels_that_a_strip_has_left_go_dark(tmp_path, node, is_alone):
    near = {"name": "near", "port": node.getsockname()[1], "leds": 1}
    far = near | {"name": "far", "start_channel": 4}
    with closing(arranged(rig(tmp_path, far, *[near] * (not is_alone)))) as fanout:
        offer(fanout, near=(1, 1, 1), far=(9, 9, 9))
        assert list(node.recv(999)[21:]) == [9, 9, 9]
        fanout.arrange(lights_of(rig(tmp_path, near)))
        offer(fanout, near=(2, 2, 2))
        packet = node.recv(999)
    assert (packet[12], list(packet[18:])) == (2, [2, 2, 2, 0, 0, 0])  # numbered on, too


def test_a_universe_that_all_lights_have_left_is_darkened_and_then_let_go(tmp_path, node, par):
    lamp, strip = par | {"name": "a"}, {"name": "b", "port": par["port"], "start_channel": 510}
    with closing(arranged(rig(tmp_path, lamp, strip | {"leds": 2}))) as fanout:
        offer(fanout, a=(9, 0, 0), b=(9, 0, 0))
        assert [node.recv(999)[18] for _ in range(2)] == [9, 9]
        fanout.arrange(lights_of(rig(tmp_path, lamp)))
        offer(fanout, a=(9, 0, 0))
        assert [node.recv(999)[18] for _ in range(2)] == [9, 0]
    assert [universe for universe, _ in the_rest(node)] == [1]


def test_a_head_stays_lit_when_the_first_lamp_of_its_universe_is_taken_out(tmp_path, node, par):
    keys = {"profile": write_profile(tmp_path, "spot", SPOT), "pan": [260, 280]}
    head = par | keys | {"name": "head", "address": 7, "degrees_per_s": 720}
    with closing(arranged(rig(tmp_path, par | {"name": "a"}, head))) as fanout:
        dimmer, levels = 18 + 6 + list(SPOT).index("Dimmer"), []
        for ago_s in 1, 0:  # its time to travel
            offer(fanout, ago_s, a=(9, 0, 0), head=(9, 0, 0))
            levels.append(node.recv(999)[dimmer])
        fanout.arrange(lights_of(rig(tmp_path, head)))
        offer(fanout, head=(9, 0, 0))
        assert [*levels, node.recv(999)[dimmer]] == [0, 9, 9]


def test_editing_another_light_makes_no_delayed_lamp_skip_a_frame(tmp_path, node, par):
    lamps = [par | {"name": "quick"}, par | {"name": "slow", "address": 7, "latency_ms": 50}]
    other, reds = {"name": "other", "type": "ddp"}, []

    def room(brightness):
        return rig(tmp_path, *lamps, other | {"brightness": brightness}, strip={"fps": 40})

    def make(settings, strip):
        return None if settings.name == "other" else make_destination(settings, strip)

    with closing(arranged(room(1), make)) as fanout:
        for red in range(1, 7):
            fanout.arrange(lights_of(room(1 / red)))
            offer(fanout, quick=(red, 0, 0), slow=(0, 0, 0), other=(0, 0, 0))
            reds.append(node.recv(999)[18])
    assert reds == [1, 1, 1, 2, 3, 4]
