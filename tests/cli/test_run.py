import os
import signal
import time
from statistics import median

import numpy as np
import pytest
import soundfile

from tests.support import music, virtual_mic, wait_for
from tests.support.ddp import waves
from tests.support.program import beatlight


@pytest.mark.live
def test_from_a_real_microphone_stream_to_a_wave_on_the_beat(mic, ddp, start):
    program = start(
        "run", "--events", "-", config={"strip": {"leds": 100}, "outputs": [ddp.output]}
    )
    wait_for(lambda: ddp.frames)
    sound = music.groove(131, 14, virtual_mic.RATE)
    player = mic.play(np.column_stack([sound, -sound]))
    time.sleep(6)
    settled = time.monotonic()
    player.wait()
    times, frames = ddp.since(settled)
    assert program.stop() == 0

    starts, travels_s = waves(times, frames)
    assert len(starts) >= 6
    assert np.median(np.diff(starts)) == pytest.approx(2 * 60 / 131, abs=0.005)
    assert np.median(travels_s) == pytest.approx(60 / 131, rel=0.05)
    middle = frames[frames[:, 50].sum(axis=1).argmax()].astype(int)
    assert middle[:, 0].argmax() - middle[:, 2].argmax() == pytest.approx(8, abs=3)
    assert np.median([beat["bpm"] for beat in program.events("beat")]) == pytest.approx(
        131, abs=0.2
    )
    assert program.events("bpm_stable")
    wait_for(lambda: not ddp.frames[-1].any(), 1)


@pytest.mark.live
def test_with_no_settings_it_follows_a_slow_song_and_then_a_fast_one(mic, start):
    program = start("run", "--events", "-")
    wait_for(lambda: program.events())
    for bpm in 92, 174:
        mic.play(music.groove(bpm, 11, virtual_mic.RATE)).wait()
        times = [beat["time"] for beat in program.events("beat")[-8:]]
        assert np.diff(times) == pytest.approx(60 / bpm, abs=0.02)


@pytest.mark.live
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_strip_dark(ddp, start, number):
    program = start("run", "--input", "demo", config={"outputs": [ddp.output]})
    wait_for(lambda: ddp.frames and ddp.frames[-1].any())
    assert program.stop(number) == 0
    wait_for(lambda: not ddp.frames[-1].any(), 1)
    assert program.stderr == ""


@pytest.mark.live
def test_a_file_is_played_aloud_in_real_time_and_ends_the_run(mic, start, tmp_path):
    """A busy machine leaves gaps in the sound, so what is heard is judged without its timing."""
    song = music.groove(120, 6, virtual_mic.RATE)
    soundfile.write(tmp_path / "song.flac", song, virtual_mic.RATE)
    with mic.recording() as heard:
        began = time.monotonic()
        player = start("run", "--sim", "--input", tmp_path / "song.flac", "--events", "-")
        assert player.process.wait(60) == 0
        assert time.monotonic() - began > 6
    assert np.square(heard).sum() == pytest.approx(np.square(song).sum(), rel=0.1)
    assert median(beat["bpm"] for beat in player.events("beat")) == pytest.approx(120, abs=1)
    assert "locked" in player.stderr


def test_the_simulator_falls_back_to_the_demo_in_one_line():
    result = beatlight("run", "--sim", "--duration", 1.5)
    assert result.returncode == 0
    assert result.stderr.count("\n") == 1
    assert "playing the demo" in result.stderr
    assert "input -" in result.stdout
    assert "\x1b" not in result.stdout


def test_without_portaudio_only_the_simulator_runs(tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    simulated = beatlight("run", "--sim", "--duration", 0.2, env=env)
    real = beatlight("run", "--duration", 20, env=env)
    assert (simulated.returncode, real.returncode) == (0, 1)
    assert "playing the demo, because PortAudio is not installed" in simulated.stderr
    assert "PortAudio is not installed" in real.stderr
    assert "demo" not in real.stderr


@pytest.mark.live
def test_a_sound_system_that_never_answers_does_not_stop_the_demo(start, tmp_path):
    (tmp_path / "sounddevice.py").write_text("import time; time.sleep(3600)")
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    program = start("run", "--sim", "--input", "demo", env=env)
    wait_for(lambda: "locked" in program.stdout, 30)
    assert "playing silently" in program.stderr
    assert program.stop() == 0


def test_devices_are_listed_and_a_wrong_name_gets_the_list(mic):
    assert beatlight("devices").stdout.startswith("* default")
    result = beatlight("run", "--input", "yeti", "--duration", 20)
    assert result.returncode == 2
    assert '"default"' in result.stderr


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("run --bpm 150-105", 2, "use MIN-MAX"),
        ("run --duration nan", 2, "a number of seconds"),
        ("run --config missing.yaml", 2, "missing.yaml: No such file"),
        ("run --input missing.wav", 1, "missing.wav: No such file"),
        ("run --input demo --events no/such/folder", 2, "can be written"),
        ("run --config \x1b[2J", 2, "\\x1b[2J"),
        ("rnu", 2, "invalid choice"),
    ],
)
def test_bad_usage_gets_one_line(words, status, message, tmp_path):
    result = beatlight(*words.split(), cwd=tmp_path)
    assert (result.returncode, result.stderr.count("\n")) == (status, 1)
    assert message in result.stderr


def test_run_imports_nothing_heavy():
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    imports = beatlight("run", "--sim", "--input", "demo", "--duration", 0.1, env=env).stderr
    packages = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "numpy" in packages
    assert not packages & {"scipy", "matplotlib", "torch", "aiohttp", "rpi_ws281x", "PIL"}
