"""sACN and Art-Net, sent over the loopback address and decoded by Wireshark."""

import socket
import struct
import subprocess
import time
import xml.etree.ElementTree as ElementTree
from contextlib import ExitStack

import numpy as np
import pytest

from beatlight.outputs.base import Frame
from beatlight.outputs.dmx import artnet
from beatlight.tracking import BeatState
from tests.support import require
from tests.support.light import settings
from tests.support.stage import arranged, outputs_of, performing


def sent(output, frames, order):
    """Every packet from opening the output to closing it."""
    packets = []
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(0.2)
        output = {**output, "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        config = settings(strip={"leds": len(frames[0]), "order": order}, outputs=[output])
        [sender] = outputs_of(config)
        sender.open()
        for pixels in frames:
            sender.send(Frame(pixels, BeatState(), 0))
        sender.close()
        with pytest.raises(TimeoutError):  # noqa: PT012 - the end of the packets
            while True:
                packets.append(receiver.recv(2048))
    return packets


def decoded(packets, port, tmp_path):
    """For each packet, tshark's fields by name."""
    require("tshark")
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)  # raw IP
    for packet in packets:
        loopback = socket.inet_aton("127.0.0.1")
        ip = struct.pack(">BxH4xBB2x4s4s", 0x45, 28 + len(packet), 64, 17, loopback, loopback)
        datagram = ip + struct.pack(">HHH2x", port, port, 8 + len(packet)) + packet
        capture += struct.pack("<8xII", len(datagram), len(datagram)) + datagram
    (tmp_path / "sent.pcap").write_bytes(capture)
    options = "-n -T pdml --enable-heuristic acn -o acn.dmx_enable:TRUE"
    command = ["tshark", "-r", tmp_path / "sent.pcap", *options.split()]
    tree = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    assert not [each for each in tree.iter() if each.get("name", "").startswith("_ws.")]
    results = []
    for packet in tree.iter("packet"):
        results.append({})
        for field in packet.iter("field"):
            results[-1].setdefault(field.get("name"), []).append(field)
    return results


def shown(packets, name):
    return [packet[name][0].get("show") for packet in packets]


def random_frames(leds, order):
    return np.random.default_rng(0).integers(0, 256, (2, leds, len(order)), np.uint8)


@pytest.mark.parametrize(("order", "sizes"), [("GRB", [510, 510, 33]), ("GRBW", [512, 512, 380])])
def test_sacn(tmp_path, order, sizes):
    frames = random_frames(351, order)
    output = {"type": "sacn", "universe": 255, "priority": 150}
    raw = sent(output, frames, order)
    packets = decoded(raw, 5568, tmp_path)
    assert shown(packets, "acn.dmx.universe") == ["255", "256", "257"] * 5
    assert shown(packets, "acn.dmx.seq_number") == [str(n // 3 + 1) for n in range(15)]
    assert shown(packets, "acn.dmx.option_s") == ["0"] * 6 + ["1"] * 9
    assert set(shown(packets, "acn.dmx.priority")) == {"150"}
    assert set(shown(packets, "acn.dmx.source_name")) == {"beatlight"}
    assert set(shown(packets, "acn.dmx.start_code2")) == {"0"}
    assert shown(packets[:3], "acn.dmx.count") == [str(size + 1) for size in sizes]
    for packet, size in zip(packets[:3], sizes, strict=True):
        lengths = [int(field.get("show")) for field in packet["acn.pdu.length"]]
        assert lengths == [size + 110, size + 88, size + 11]
    rows = [row.get("value") for packet in packets[:6] for row in packet["acn.dmx.data"][1:]]
    assert bytes.fromhex("".join(rows)) == frames.tobytes()
    assert sent(output, frames, order)[0] == raw[0], "the same sender after a restart"


@pytest.mark.parametrize(("order", "sizes"), [("GRB", [510, 510, 34]), ("GRBW", [512, 512, 380])])
def test_artnet(tmp_path, order, sizes):
    frames = random_frames(351, order)
    packets = decoded(sent({"type": "artnet", "universe": 255}, frames, order), 6454, tmp_path)
    assert set(shown(packets, "artnet.header.opcode")) == {"0x5000"}
    assert set(shown(packets, "artnet.header.protver")) == {"14"}
    assert shown(packets, "artnet.output.universe") == ["255", "256", "257"] * 2
    assert shown(packets, "artnet.output.sequence") == ["1"] * 3 + ["2"] * 3
    assert shown(packets[:3], "artnet.output.length") == list(map(str, sizes))
    levels = bytes.fromhex("".join(shown(packets[3:], "dmx_chan.data_filter")).replace(":", ""))
    assert levels == frames[1].tobytes().ljust(sum(sizes), b"\0")


def decoded_levels(kind, raw, tmp_path):
    """Each packet's universe and levels."""
    if kind == "artnet":
        packets = decoded(raw, 6454, tmp_path)
        texts = [text.replace(":", "") for text in shown(packets, "dmx_chan.data_filter")]
        numbers = shown(packets, "artnet.output.universe")
    else:
        packets = decoded(raw, 5568, tmp_path)
        texts = ["".join(row.get("value") for row in each["acn.dmx.data"][1:]) for each in packets]
        numbers = shown(packets, "acn.dmx.universe")
    return [(int(number), bytes.fromhex(text)) for number, text in zip(numbers, texts, strict=True)]


@pytest.mark.parametrize("kind", ["artnet", "sacn"])
def test_fixtures_share_one_universe_and_a_strip_may_start_at_any_channel(tmp_path, kind):
    fixtures = [
        {"address": 508, "channels": ["red", "green", "blue", "white", 32]},
        {"address": 10, "channels": [255, "red", "green", "blue", 0]},
    ]
    lamps = np.array([[(90, 60, 10), (1, 2, 3)]], np.uint8)
    [strip, _] = random_frames(172, "RGB")
    raw = sent({"type": kind, "universe": 7, "fixtures": fixtures}, lamps, "RGB")[:1]
    raw += sent({"type": kind, "start_channel": 9}, [strip], "RGB")[:2]
    assert decoded_levels(kind, raw, tmp_path) == [
        (7, bytes(9) + bytes([255, 1, 2, 3, 0]) + bytes(493) + bytes([80, 50, 0, 10, 32])),
        (1, bytes(8) + strip[:168].tobytes()),
        (2, strip[168:].tobytes()),
    ]


@pytest.mark.parametrize("kind", ["artnet", "sacn"])
def test_a_node_that_restarts_is_lit_again(kind):
    port = 0
    with ExitStack() as show:
        for _ in range(2):
            with socket.socket(type=socket.SOCK_DGRAM) as node:
                node.bind(("127.0.0.1", port))
                node.settimeout(20)
                if not port:
                    port = node.getsockname()[1]
                    output = {"type": kind, "port": port, "fixtures": [{"address": 510}]}
                    show.enter_context(performing(output, [(1, 2, 3)]))
                assert node.recv(2048).endswith(bytes([1, 2, 3]))
            time.sleep(0.2)


@pytest.mark.parametrize(("kind", "offset", "after_255"), [("sacn", 111, 0), ("artnet", 12, 1)])
def test_the_sequence_wraps(kind, offset, after_255):
    config = settings(strip={"leds": 1}, outputs=[kind])
    output = outputs_of(config)[0]
    output.open()
    frame = Frame(np.zeros((1, 3), np.uint8), BeatState(), 0)
    numbers = [next(output.packets(frame))[offset] for _ in range(256)]
    output.transmit = lambda _: None
    output.close()
    assert numbers[-2:] == [255, after_255]


def art_net_source_port(to_port):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        receiver.bind(("127.0.0.1", to_port))
        receiver.settimeout(5)
        output = {"type": "artnet", "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        [sender] = outputs_of(settings(outputs=[output]))
        sender.open()
        sender.send(Frame(np.ones((101, 3), np.uint8), BeatState(), 0))
        sender.close()
        return receiver.recvfrom(2048)[1][1]


def test_art_net_leaves_from_its_own_port_unless_that_is_taken_or_the_receivers(monkeypatch):
    assert artnet.ArtNetSettings().port == artnet.ART_NET_PORT == 6454
    with socket.socket(type=socket.SOCK_DGRAM) as other_program:
        other_program.bind(("127.0.0.1", 0))
        port = other_program.getsockname()[1]  # stands for 6454, which other tests may hold
        monkeypatch.setattr(artnet, "ART_NET_PORT", port)
        assert art_net_source_port(0) != port
    assert art_net_source_port(0) == port
    assert art_net_source_port(port) != port


@pytest.mark.parametrize(("keys", "rates"), [({}, [44, 60]), ({"max_fps": 60}, [60, 60])])
def test_sacn_keeps_to_44_packets_a_second_unless_told_more_and_slows_no_other(keys, rates):
    fanout = arranged(settings(outputs=[{"type": "sacn", **keys}, "ddp"]))
    fanout.close()
    assert [each.light.chain.strip.fps for each in fanout.fitted] == rates


def test_each_show_is_a_sender_of_its_own_and_the_same_one_after_a_restart():
    def source_id(path):
        [output] = outputs_of(settings(strip={"leds": 1}, outputs=["sacn"]))
        output.settings_path = path
        output.open()
        packet = next(output.packets(Frame(np.zeros((1, 3), np.uint8), BeatState(), 0)))
        output.sender.close()
        return packet[22:38]

    assert source_id("/main.yaml") == source_id("/main.yaml") != source_id("/spare.yaml")


@pytest.mark.parametrize("is_first", [True, False])
def test_art_net_takes_no_packets_from_a_desk_on_this_computer(monkeypatch, is_first):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        monkeypatch.setattr(artnet, "ART_NET_PORT", port := free.getsockname()[1])
    first, second = outputs_of(settings(outputs=[{"type": "artnet", "port": 9}] * 2))
    with socket.socket(type=socket.SOCK_DGRAM) as desk, socket.socket(type=desk.type) as node:
        desk.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        desk.settimeout(5)
        if not is_first:
            first.open()
        desk.bind(("", port))
        if is_first:
            first.open()
        second.open()
        node.sendto(b"reply", ("127.0.0.1", port))
        assert desk.recv(9) == b"reply"
    first.close()
    second.close()
