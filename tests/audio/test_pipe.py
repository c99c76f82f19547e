"""Sound from pipes, with real writers."""

import io
import os
import socket
import subprocess
import threading
import time
from contextlib import closing

import numpy as np
import pytest
import soundfile

from beatlight.audio.pcm import parse_format
from beatlight.audio.pipe import Pipe
from tests.support import music, require, wait_for
from tests.support.program import beatlight

RATE = 16000
TONE = np.column_stack([0.5 * np.sin(np.arange(RATE // 2) / 9), np.linspace(-0.5, 0.5, RATE // 2)])
MPD_SETTINGS = """
music_directory "{folder}"
db_file "{folder}/songs.db"
bind_to_address "{folder}/socket"
zeroconf_enabled "no"
audio_output {{
  type "fifo"
  name "lights"
  path "{folder}/fifo"
  format "48000:16:2"
}}
"""


def encoded(**options):
    soundfile.write(file := io.BytesIO(), TONE, RATE, **options)
    return file.getvalue()


def write_in_odd_pieces(path, data):
    with open(path, "wb", buffering=0) as pipe:
        for start in range(0, len(data), 1001):
            pipe.write(data[start : start + 1001])


def heard(source, frames):
    blocks = []
    wait_for(lambda: blocks.extend(source.read()) or sum(len(b.samples) for b in blocks) >= frames)
    return blocks


@pytest.fixture
def fifo(tmp_path):
    os.mkfifo(path := tmp_path / "fifo")
    return path


@pytest.mark.parametrize(
    ("raw", "options"),
    [
        *(
            (f"{RATE}:{bits}:2", {"format": "RAW", "subtype": subtype, "endian": "LITTLE"})
            for bits, subtype in {
                8: "PCM_S8",
                16: "PCM_16",
                24: "PCM_24",
                32: "PCM_32",
                "f": "FLOAT",
            }.items()
        ),
        *(
            ("44100:16:1", {"format": "WAV", "subtype": each})
            for each in ("PCM_U8", "PCM_24", "FLOAT")
        ),
        ("44100:16:1", {"format": "WAVEX", "subtype": "PCM_16"}),
        ("44100:16:1", {"format": "OGG"}),
    ],
)
def test_every_format_gives_the_same_sound_no_faster_than_it_plays(fifo, raw, options):
    with closing(Pipe(str(fifo), raw)) as source:
        threading.Thread(target=write_in_odd_pieces, args=(fifo, encoded(**options))).start()
        blocks = heard(source, len(TONE))
    assert {block.sample_rate for block in blocks} == {RATE}
    assert np.std(np.concatenate([block.samples for block in blocks]) - TONE) < 0.02
    assert blocks[-1].arrival - blocks[0].arrival > 0.4


def test_a_writer_may_come_late_leave_in_mid_frame_and_remake_its_pipe(tmp_path):
    path, data = tmp_path / "fifo", encoded(format="RAW", subtype="PCM_16", endian="LITTLE")
    with closing(Pipe(str(path), f"{RATE}:16:2")) as source:
        wait_for(lambda: "No such file" in source.status().problem)
        for remakes in True, False, True:
            if remakes:
                path.unlink(missing_ok=True)
                os.mkfifo(path)
            write_in_odd_pieces(path, data + b"odd")
            samples = np.concatenate([block.samples for block in heard(source, len(TONE))])
            assert samples == pytest.approx(TONE, abs=1e-3)
            time.sleep(0.5)
        assert (source.finished, source.status().problem) == (False, "")


def test_a_plain_file_where_the_pipe_should_be_is_reported_until_it_is_one(tmp_path):
    path, data = tmp_path / "fifo", encoded(format="RAW", subtype="PCM_16", endian="LITTLE")
    path.write_bytes(data)
    with closing(Pipe(str(path), f"{RATE}:16:2")) as source:
        wait_for(lambda: "plain file, not a pipe" in source.status().problem)
        assert (source.read(), source.finished) == ([], False)
        path.unlink()
        os.mkfifo(path)
        write_in_odd_pieces(path, data)
        heard(source, len(TONE))
        assert source.status().problem == ""


def test_a_plain_file_named_on_the_command_line_is_played_with_a_word(tmp_path):
    (path := tmp_path / "sound").write_bytes(bytes(8000))
    played = beatlight("run", "--sim", "--input", path, "--raw", "8000:16:1")
    assert (played.returncode, "plain file, not a pipe" in played.stderr) == (0, True)
    refused = beatlight("run", "--sim", "--input", path)
    assert (refused.returncode, "mkfifo" in refused.stderr) == (1, True)


@pytest.mark.live
def test_a_player_at_another_rate_and_width_gives_the_true_tempo(start):
    words = "run", "--input", "-", "--events", "-"
    program = start(*words, config={"outputs": []}, stdin=subprocess.PIPE)
    samples = np.round(np.repeat(music.groove(126, 40, 48000), 2) * 2**23).astype("<i4")
    began, beats_before = time.monotonic(), None
    for number, start_at in enumerate(range(0, len(samples), 4800)):
        time.sleep(max(began + number * 0.05 - time.monotonic(), 0))
        program.process.stdin.write(samples[start_at : start_at + 4800].tobytes())
        if beats_before is None and "--raw 48000:24_32:2," in program.stderr:
            beats_before = len(program.events("beat"))
        if beats_before is not None and len(program.events("beat")) > beats_before + 5:
            break
    program.process.stdin.close()
    assert beats_before is not None
    assert program.events("beat")[-1]["bpm"] == pytest.approx(126, abs=1.5)


@pytest.mark.parametrize("text", ["", "44100", "44100:12:2", "10:16:2", "44100:16:0", "1e9:16:2"])
def test_a_wrong_format_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="such as 48000:16:2"):
        parse_format(text)


def test_raw_without_a_pipe_is_refused():
    result = beatlight("run", "--raw", "48000:16:2")
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)


@pytest.mark.live
def test_standard_input_plays_and_ends_the_run(start):
    words = "run", "--input", "-", "--raw", f"{music.RATE}:f:1", "--events", "-"
    program = start(*words, config={"outputs": []}, stdin=subprocess.PIPE)
    program.process.communicate(music.groove(126, 6).astype("<f4").tobytes(), timeout=30)
    assert program.process.returncode == 0
    assert program.events("beat")[-1]["bpm"] == pytest.approx(126, abs=1.5)


@pytest.mark.live
def test_with_no_writer_or_a_stalled_one_it_idles_and_obeys_sigterm(fifo, ddp, start):
    programs = [
        start("run", "--input", fifo, config={"outputs": [ddp.output]}),
        start("run", "--input", "-", config={"outputs": []}, stdin=subprocess.PIPE),
    ]
    wait_for(lambda: len(ddp.frames) > 60 and ddp.frames[-1].any())
    assert [(each.stop(timeout_s=2), each.stderr) for each in programs] == [(0, "")] * 2
    programs[1].process.stdin.close()


@pytest.mark.live
def test_a_real_mpd_that_starts_late_pauses_and_restarts(start, tmp_path):
    require("mpd")
    soundfile.write(tmp_path / "song.wav", music.groove(132, 60), music.RATE)
    (tmp_path / "mpd.conf").write_text(MPD_SETTINGS.format(folder=tmp_path))
    audio = {"pipe": str(tmp_path / "fifo"), "raw": "48000:16:2"}
    program = start("run", "--events", "-", config={"audio": audio, "outputs": []})
    wait_for(lambda: "waiting for it" in program.stderr)

    def ask(command):
        with socket.socket(socket.AF_UNIX) as client:
            wait_for(lambda: client.connect_ex(str(tmp_path / "socket")) == 0)
            client.sendall(f"{command}\n".encode())
            with client.makefile() as lines:
                lines.readline()  # its greeting
                return lines.readline()

    def tell(command):
        assert ask(command) == "OK\n"

    def locks(count):
        wait_for(lambda: len(program.events("bpm_stable")) == count)
        beats = len(program.events("beat"))
        wait_for(lambda: len(program.events("beat")) > beats + 6)
        assert program.events("beat")[-1]["bpm"] == pytest.approx(132, abs=1.5)

    for turn in 1, 3:
        command = ["mpd", "--no-daemon", tmp_path / "mpd.conf"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as mpd:
            try:
                # It knows the song only once it has scanned its folder.
                wait_for(lambda: ask(f'add "{tmp_path}/song.wav"') == "OK\n")
                tell("play")
                locks(turn)
                if turn == 1:
                    tell("pause 1")
                    wait_for(lambda: program.events("lost"))
                    tell("pause 0")
                    locks(2)
            finally:
                mpd.terminate()
        wait_for(lambda: len(program.events("lost")) == len(program.events("bpm_stable")))
    assert program.stop() == 0
