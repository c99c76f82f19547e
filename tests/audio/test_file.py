import subprocess

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from beatlight.audio.file import AudioFile, mono_blocks
from beatlight.errors import BeatlightError
from tests.support import require

RATE = 22050
TONE = 0.5 * np.sin(2 * np.pi * 220 * np.arange(RATE) / RATE)
ID3_TAG = b"ID3\3\0\0\0\0\1\0" + bytes(128)


def read_all(path):
    with AudioFile(path) as file:
        return np.concatenate([[], *mono_blocks(file, 1000)])


def saved(path, audio=TONE, **options):
    soundfile.write(path, audio, RATE, **options)
    return path


@pytest.mark.parametrize(
    ("name", "subtype"),
    [
        *(("é a.WAV", subtype) for subtype in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
        *((name, None) for name in ("a.flac", "a.ogg", "a.mp3", "a.aiff")),
    ],
)
def test_every_format_gives_the_same_sound(tmp_path, name, subtype):
    path = saved(tmp_path / name, np.column_stack([TONE, TONE]), subtype=subtype)
    assert np.std(read_all(path) - TONE) < 0.02


@pytest.mark.parametrize(("name", "padding"), [("a.flac", 0), ("a.mp3", 0), ("a.mp3", 700)])
def test_tags_in_front_change_nothing(tmp_path, name, padding):
    clean = read_all(path := saved(tmp_path / name))
    path.write_bytes(ID3_TAG + bytes(padding) + path.read_bytes())
    assert np.array_equal(read_all(path), clean)


def test_a_flac_that_states_no_length_is_read_to_its_end(tmp_path):
    require("sox")
    raw = ["-t", "f32", "-r", str(RATE), "-c", "1", "-"]
    encoder = ["sox", *raw, "-t", "flac", "-"]
    flac = subprocess.run(encoder, input=TONE.astype("f4").tobytes(), capture_output=True).stdout
    (path := tmp_path / "a.flac").write_bytes(flac)
    assert read_all(path) == pytest.approx(TONE, abs=1e-4)


def test_an_mp3_that_states_no_length_is_read_past_the_decoders_guess(tmp_path):
    # Noise first: its large frames make the file seem to hold few.
    audio = np.concatenate([np.random.default_rng(0).normal(0, 0.2, RATE), np.tile(TONE, 40)])
    path = saved(tmp_path / "a.mp3", audio, bitrate_mode="VARIABLE", compression_level=0)
    data = path.read_bytes()
    path.write_bytes(ID3_TAG + data[data.index(data[:2], data.index(b"Xing") + 150) :])
    assert soundfile.info(path).frames < 0.7 * len(audio)
    assert len(read_all(path)) == pytest.approx(len(audio), abs=3000)


def test_a_recording_whose_header_was_never_finished_says_how_to_mend_it(tmp_path):
    data = bytearray((path := saved(tmp_path / "a.wav")).read_bytes())
    data[4:8] = data[40:44] = bytes(4)
    path.write_bytes(data)
    with pytest.raises(BeatlightError, match="sox --ignore-length"):
        AudioFile(path)


@given(st.sampled_from(["wav", "flac", "ogg", "mp3", "aiff"]), st.floats(0, 1), st.binary())
def test_a_damaged_file_is_read_in_part_or_refused_by_name(tmp_path_factory, kind, share, junk):
    path = saved(tmp_path_factory.getbasetemp() / f"damaged.{kind}")
    data = path.read_bytes()
    path.write_bytes(data[: int(share**3 * len(data))] + junk)
    try:
        outcome = len(read_all(path))
    except BeatlightError as error:
        outcome = str(error)
    assert path.name in outcome if isinstance(outcome, str) else outcome < len(TONE) + 3000
