"""sACN and Art-Net, sent over the loopback address and decoded by Wireshark."""

import socket
import struct
import subprocess
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest

from beatlight.outputs import make_output
from beatlight.outputs.base import Frame
from beatlight.tracking import BeatState
from tests.support import require
from tests.support.light import settings


def sent(output, frames, order):
    """Every packet from opening the output to closing it."""
    packets = []
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(0.2)
        output = {**output, "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        config = settings(strip={"leds": len(frames[0]), "order": order}, outputs=[output])
        sender = make_output(config.outputs[0], config.strip)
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


@pytest.mark.parametrize(("kind", "offset", "after_255"), [("sacn", 111, 0), ("artnet", 12, 1)])
def test_the_sequence_wraps(kind, offset, after_255):
    config = settings(strip={"leds": 1}, outputs=[kind])
    output = make_output(config.outputs[0], config.strip)
    output.open()
    frame = Frame(np.zeros((1, 3), np.uint8), BeatState(), 0)
    numbers = [next(output.packets(frame))[offset] for _ in range(256)]
    output.transmit = lambda _: None
    output.close()
    assert numbers[-2:] == [255, after_255]
