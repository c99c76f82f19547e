import os

import pytest

from beatlight.audio.packets import HEADER, PIPE_BYTES, PacketReader, PacketWriter


@pytest.fixture
def pipe():
    ends = os.pipe()
    yield ends
    for end in ends:
        os.close(end)


def connect(pipe, bytes_per_s):
    writer = PacketWriter(pipe[1], bytes_per_s)
    writer.start()
    return writer, PacketReader(pipe[0], 1000, 1, writer.is_roomy)


@pytest.mark.parametrize("bytes_per_s", [4000, 2 * PIPE_BYTES], ids=["polled", "waited on"])
def test_sound_comes_through_whole(pipe, bytes_per_s):
    writer, reader = connect(pipe, bytes_per_s)
    sound, heard = os.urandom(400_000), b""
    for end in range(40_000, len(sound) + 1, 40_000):
        writer.put(end // 4, sound[end - 40_000 : end])
    while len(heard) < len(sound):
        heard += b"".join(packet.samples for packet in reader.read())
    assert heard == sound


def test_a_full_pipe_drops_whole_packets_and_never_waits(pipe):
    writer, reader = connect(pipe, 4000)
    frames = PIPE_BYTES // 10
    for number in range(1, 6):
        writer.put(number * frames, bytes([number]) * 4 * frames)
    heard = reader.read()
    writer.put(6 * frames, bytes([6]) * 4 * frames)
    heard += reader.read()
    assert [(it.end // frames, set(it.samples)) for it in heard] == [
        (2, {1, 2}),
        (3, {3}),
        (6, {6}),
    ]
    assert reader.read() == []


def test_a_packet_may_be_larger_than_any_pipe(pipe):
    writer, reader = connect(pipe, 2 * PIPE_BYTES)
    writer.put(PIPE_BYTES, sound := os.urandom(4 * PIPE_BYTES))
    while not (packets := reader.read()):
        assert not reader.has_ended
    assert packets[0].samples == sound


def test_joined_packets_are_dated_by_the_promptest(pipe):
    _, reader = connect(pipe, 4000)
    for arrival, end in (5.13, 100), (5.2, 200), (5.34, 300):
        os.write(pipe[1], HEADER.pack(arrival, end, 400) + bytes(400))
    [packet] = reader.read()
    assert (packet.arrival, packet.end) == pytest.approx((5.3, 300))
