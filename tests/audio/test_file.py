import subprocess

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from beatlight.audio import decoders
from beatlight.audio.file import AudioFile, mono_blocks
from beatlight.errors import BeatlightError
from tests.support import require

RATE = 22050
TONE = 0.5 * np.sin(2 * np.pi * 220 * np.arange(RATE) / RATE)
ID3_TAG = b"ID3\3\0\0\0\0\1\0" + bytes(128)


@pytest.fixture(autouse=True)
def ffmpeg():
    require("ffmpeg")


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
    assert np.std(read_all(path)[: len(TONE)] - TONE) < 0.02


@pytest.mark.parametrize(("name", "padding"), [("a.flac", 0), ("a.mp3", 0), ("a.mp3", 700)])
def test_tags_in_front_change_nothing(tmp_path, name, padding):
    clean = read_all(path := saved(tmp_path / name))
    path.write_bytes(ID3_TAG + bytes(padding) + path.read_bytes())
    assert read_all(path).std() == pytest.approx(clean.std(), rel=0.06)
    assert len(clean) <= len(read_all(path)) < len(clean) + 3000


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


def test_a_recording_whose_header_was_never_finished_is_read(tmp_path):
    data = bytearray((path := saved(tmp_path / "a.wav")).read_bytes())
    data[4:8] = data[40:44] = bytes(4)
    path.write_bytes(data)
    assert read_all(path) == pytest.approx(TONE, abs=1e-4)


def converted(folder, name, *options):
    source = saved(folder / "source.wav", np.tile(TONE, 3))
    subprocess.run(
        ["ffmpeg", "-v", "error", "-y", "-i", source, *options, folder / name], check=True
    )
    return folder / name


@pytest.mark.parametrize("name", ["a.m4a", "a.wma", "a.webm", "a.opus", "a.oga", "a.aac", "a.wv"])
@pytest.mark.parametrize("misnamed", ["concat:-i é.mp3", "no suffix"])
def test_whatever_ffmpeg_plays_is_read_under_any_name(tmp_path, name, misnamed):
    with AudioFile(converted(tmp_path, name).rename(tmp_path / misnamed)) as file:
        audio = np.concatenate(list(mono_blocks(file, 1000)))
    assert (len(audio) / file.sample_rate, audio.std()) == pytest.approx((3, TONE.std()), rel=0.06)
    assert file.fault is None


@pytest.mark.parametrize("has_ffmpeg", [True, False])
@pytest.mark.parametrize("kind", ["mp3", "ogg", "flac", "wav", "aiff"])
@pytest.mark.parametrize("harm", ["joined", "hole"])
def test_a_file_is_read_whole_or_says_that_it_was_not(
    tmp_path, monkeypatch, kind, harm, has_ffmpeg
):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 10 * RATE)
    first, second = (saved(tmp_path / f"{n}.{kind}", noise).read_bytes() for n in range(2))
    half = len(first) // 2
    data = first + second if harm == "joined" else first[:half] + bytes(4096) + first[half + 4096 :]
    (path := tmp_path / f"a.{kind}").write_bytes(data)
    if not has_ffmpeg:
        monkeypatch.setattr(decoders, "find_ffmpeg", lambda: None)
    if (harm, has_ffmpeg) == ("joined", False) and kind in ("wav", "aiff"):
        with pytest.raises(BeatlightError, match="install ffmpeg"):
            AudioFile(path)
        return
    with AudioFile(path) as file:
        seconds = sum(map(len, mono_blocks(file, 1000))) / RATE
    is_whole = seconds > (19.8 if harm == "joined" else 8.5)
    assert is_whole or path.name in file.fault
    assert is_whole or not has_ffmpeg or kind in ("wav", "aiff", "flac")


@pytest.mark.parametrize("kind", ["wav", "aiff", "flac"])
def test_a_file_that_was_cut_short_says_so(tmp_path, kind):
    path = saved(tmp_path / f"a.{kind}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with AudioFile(path) as file:
        assert sum(map(len, mono_blocks(file, 1000))) > 0.4 * RATE
    assert "cut short" in file.fault


def test_without_ffmpeg_the_plain_formats_work_and_the_others_say_what_to_install(
    tmp_path, monkeypatch
):
    m4a = converted(tmp_path, "a.m4a")
    monkeypatch.setattr(decoders, "find_ffmpeg", lambda: None)
    for kind in "flac", "ogg", "mp3":
        with AudioFile(saved(tmp_path / f"a.{kind}")) as file:
            assert np.std(np.concatenate(list(mono_blocks(file, 1000))) - TONE) < 0.02
        assert file.fault is None
    with pytest.raises(BeatlightError, match=r"install ffmpeg, or run: .* imageio-ffmpeg"):
        AudioFile(m4a)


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
