"""Raw sound that is not what it was said to be, and Ogg radio."""

import io
import logging
import threading
from contextlib import closing, suppress
from functools import cache

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from beatlight.audio.pcm import SAMPLE_BYTES, PcmFormat, parse_format
from beatlight.audio.pipe import encoded, raw
from beatlight.audio.pipe.reader import PipeReader
from beatlight.errors import BeatlightError
from tests.support import music

RATE = 22050


@cache
def song(channels, rate=RATE, seconds=6):
    left = music.groove(124, seconds + 1, rate)[rate // 4 :][: seconds * rate]
    return np.column_stack([left, 0.6 * left + 0.3 * np.roll(left, 999)][:channels])


def as_bytes(sound, bits):
    if bits == "f":
        return sound.astype("<f4").tobytes()
    depth = {"u8": 8, "24_32": 24}.get(bits) or int(bits)
    numbers = (np.round(sound * 2 ** (depth - 1)) + 128 * (bits == "u8")).astype("<i4")
    return numbers.view(np.uint8).reshape(-1, 4)[:, : SAMPLE_BYTES[bits]].tobytes()


@pytest.fixture
def hear(tmp_path, caplog):
    caplog.set_level(logging.INFO, "beatlight")

    def hear(data, decode, *arguments):
        (path := tmp_path / "bytes").write_bytes(data)
        sounds = []
        with closing(PipeReader(str(path), "it", threading.Event())) as reader, suppress(EOFError):
            sounds.extend(decode(reader, *arguments))
        return sounds

    return hear


def ends_as(sounds, sound):
    """Tells whether the last block is a piece of the sound, with its channels in either order."""
    last, samples = sounds[-1].frames.ravel(), sound.ravel()
    starts = range(len(samples) - 2 * len(last) - 2, len(samples) - len(last) + 1)
    return sounds[-1].frames.shape[1] == sound.shape[1] and any(
        np.abs(samples[start:][: len(last)] - last).max() < 0.01 for start in starts
    )


@pytest.mark.parametrize("stated", ["16", "24", "32", "f"])
@pytest.mark.parametrize("true", SAMPLE_BYTES)
def test_other_bits_are_followed_and_named(hear, caplog, stated, true):
    sounds = hear(as_bytes(song(2), true), raw.decode, PcmFormat(RATE, stated, 2))
    assert ends_as(sounds, song(2))
    if stated == true:
        assert not caplog.messages
    else:
        assert f"--raw {RATE}:{true}:2," in caplog.messages[-1]


@pytest.mark.parametrize("true", ["24", "24_32", "32", "f"])
def test_16_bits_that_were_padded_are_followed_too(hear, true):
    sound = np.round(song(2) * 2**15) / 2**15
    assert ends_as(hear(as_bytes(sound, true), raw.decode, PcmFormat(RATE, "16", 2)), sound)


@pytest.mark.parametrize(("stated", "true"), [(1, 2), (2, 1)])
def test_mono_and_stereo_are_told_apart(hear, caplog, stated, true):
    sound = song(true, 44100, 12)
    assert ends_as(hear(as_bytes(sound, "16"), raw.decode, PcmFormat(44100, "16", stated)), sound)
    assert f"--raw 44100:16:{true}," in caplog.text


@pytest.mark.parametrize("bits", ["16", "24", "24_32", "32", "f"])
@pytest.mark.parametrize(("place", "stray"), [(0, b"\n"), (48000, b"Loading a song\n\n\n")])
def test_stray_bytes_are_skipped(hear, caplog, bits, place, stray):
    data = as_bytes(song(2), bits)
    sounds = hear(data[:place] + stray + data[place:], raw.decode, PcmFormat(RATE, bits, 2))
    assert ends_as(sounds, song(2))
    assert ["stray bytes" in line for line in caplog.messages] == [True]


@given(
    bits=st.sampled_from(["16", "24", "24_32", "32", "f"]),
    gains=st.sampled_from([(1, 1), (1, 0), (0, 1), (1, -1), (9, 9), (0.05, 0.05), (1, 0.001)]),
    offset=st.sampled_from([0, 0.05]),
)
def test_the_right_format_is_never_doubted(bits, gains, offset):
    sound = np.clip(song(2) * gains + offset, -0.99, 0.99)
    sound[-3 * RATE :] *= 0.003
    pcm, data = PcmFormat(RATE, bits, 2), as_bytes(sound, bits)
    follower, size = raw.FormatFollower(pcm, "it"), 1100 * pcm.frame_bytes
    for start in range(0, len(data), size):
        assert (follower.follow(data[start : start + size], 0), follower.format) == (0, pcm)


def test_bytes_that_are_no_raw_sound_get_one_line(hear, caplog):
    hear(np.random.default_rng(0).bytes(1 << 20), raw.decode, parse_format("22050:16:2"))
    assert ["like noise" in line for line in caplog.messages] == [True]


def at_the_pace_of(monkeypatch, bytes_per_s):
    """Makes the clock run as it would if the bytes were written at this pace."""
    now_s, read = 0, PipeReader.read

    def paced(reader, size):
        nonlocal now_s
        now_s += size / bytes_per_s
        return read(reader, size)

    monkeypatch.setattr(PipeReader, "read", paced)
    monkeypatch.setattr(raw.timebase, "now", lambda: now_s)


@pytest.mark.parametrize(("stated", "true"), [(2, 6), (6, 2)])
def test_surround_and_stereo_are_told_apart(hear, caplog, monkeypatch, stated, true):
    sound = np.tile(song(2, 44100, 12), true // 2)[: 6 * 44100]
    at_the_pace_of(monkeypatch, 44100 * 2 * true)
    assert ends_as(hear(as_bytes(sound, "16"), raw.decode, PcmFormat(48000, "16", stated)), sound)
    assert [f"--raw 44100:16:{true}," in line for line in caplog.messages] == [True]


def wav(rate, channels, subtype="PCM_16", seconds=3):
    soundfile.write(
        file := io.BytesIO(), song(channels, rate, seconds), rate, subtype, format="WAV"
    )
    return file.getvalue()


@pytest.mark.parametrize("stray", [0, 1, 800 * 2 - 12, 800 * 2 - 11, 800 * 2 - 1])
def test_each_wav_of_several_is_heard_in_its_own_format(hear, caplog, stray):
    songs = wav(16000, 1) + bytes(stray) + wav(22050, 2, "PCM_24") + wav(24000, 1, "FLOAT")
    seconds = seconds_by_format(hear(songs, raw.decode, parse_format("44100:16:2")))
    assert seconds == pytest.approx({(16000, 1): 3, (22050, 2): 3, (24000, 1): 3}, abs=0.051)
    assert not caplog.messages


def test_a_wav_that_is_downloaded_at_twice_its_speed_keeps_its_rate(hear, monkeypatch):
    at_the_pace_of(monkeypatch, 2 * 44100 * 2)
    sounds = hear(wav(44100, 1, seconds=12), raw.decode, parse_format("44100:16:2"))
    assert seconds_by_format(sounds) == {(44100, 1): pytest.approx(12)}


def ogg(rate, channels, subtype="VORBIS"):
    soundfile.write(file := io.BytesIO(), song(channels, rate, 3), rate, subtype, format="OGG")
    return file.getvalue()


def seconds_by_format(sounds):
    seconds = {}
    for frames, rate in sounds:
        key = rate, frames.shape[1]
        seconds[key] = seconds.get(key, 0) + len(frames) / rate
    return seconds


def test_ogg_radio_goes_on_through_songs_of_any_format(hear, caplog):
    radio = ogg(22050, 2) + ogg(22050, 2) + b"junk" + ogg(16000, 1) + ogg(24000, 2, "OPUS")
    seconds = seconds_by_format(hear(radio, encoded.decode))
    assert seconds == pytest.approx({(22050, 2): 6, (16000, 1): 3, (24000, 2): 3}, abs=0.05)
    assert not caplog.messages


@pytest.mark.parametrize("kept", [0.1, 0.6, 0.97])
def test_a_song_that_is_broken_off_or_damaged_costs_only_itself(hear, kept):
    whole = ogg(22050, 2)
    radio = ogg(24000, 1) + whole[: round(kept * len(whole))] + ogg(16000, 1)
    assert seconds_by_format(hear(radio, encoded.decode))[16000, 1] == pytest.approx(3, abs=0.05)


def test_a_stream_whose_second_song_cannot_be_reached_says_so(hear):
    soundfile.write(file := io.BytesIO(), song(2), RATE, format="AIFF")
    assert seconds_by_format(hear(file.getvalue(), encoded.decode)) == {(RATE, 2): pytest.approx(6)}
    with pytest.raises(BeatlightError, match="only its first song"):
        hear(2 * file.getvalue(), encoded.decode)
