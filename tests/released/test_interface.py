"""What the first release promised. Add to these tests and their files; never change them.

`format-1/` has that release's examples, two dumps by its `beatlight config`, a file saved by its
page, and in `meanings.json` every setting as it read each of them.
"""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

from beatlight import Beat, BeatState, BeatTracker, TempoSettings
from beatlight.cli import main
from beatlight.config import load_config
from beatlight.control.changes import plain
from tests.support import music, wait_for
from tests.support.page import Served
from tests.support.program import beatlight

FORMAT_1 = Path(__file__).with_name("format-1")
MEANINGS = json.loads((FORMAT_1 / "meanings.json").read_text())
FLAGS = {
    "run": "--sim --config --input --bpm --duration --events --web",
    "analyze": "--method --config --bpm --start --seconds --jobs --json --csv --beats-dir "
    "--events-dir --plot",
    "preview": "-o --output --config --bpm --effect --start --seconds",
    "compare": "--methods --reference --config --bpm --start --seconds --jobs --only-in-range "
    "--out",
    "config": "--config",
    "devices": "--help",
    "doctor": "--config",
    "test-strip": "--config --seconds --off",
}
EVENTS = {
    "bpm_stable": {"bpm", "confidence"},
    "beat": {"bpm", "position", "confidence"},
    "bpm": {"bpm", "confidence", "candidates"},
    "lost": set(),
}


def released_part(now, then):
    """`now` without the keys that have been added since."""
    if isinstance(then, dict):
        return {key: released_part(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [released_part(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.fixture
def song(tmp_path):
    soundfile.write(path := tmp_path / "song.wav", music.groove(120, 12), music.RATE)
    np.savetxt(path.with_suffix(".beats"), music.steady(120, 12))
    return path


@pytest.mark.parametrize("name", MEANINGS)
def test_stored_settings_mean_what_they_did(name):
    meaning = MEANINGS[name]
    if "meter:" not in (FORMAT_1 / name).read_text():  # corrected: a waltz was counted in four
        meaning = meaning | {"tempo": meaning["tempo"] | {"meter": "auto"}}
    assert released_part(plain(load_config(FORMAT_1 / name)), meaning) == meaning


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_still_offered(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_the_python_names():
    settings = TempoSettings(
        min_bpm=100, max_bpm=140, resonators=36, decay_s=1.5, onset="accent", meter=4
    )
    tracker = BeatTracker(sample_rate=music.RATE, settings=settings)
    tracker.retune(settings=settings.with_range(min_bpm=90, max_bpm=150))
    time, bpm, position, confidence = beat = tracker.process(samples=music.groove(120, 10))[-1]
    assert beat == Beat(time=time, bpm=bpm, position=position, confidence=confidence)
    state = tracker.state.at(time=time + 0.25)
    assert isinstance(state, BeatState)
    assert (state.locked, state.meter, state.position, state.clipping) == (True, 4, position, False)
    assert (state.time, state.bpm, state.phase) == pytest.approx((time + 0.25, 120, 0.5), rel=0.02)
    assert state.half_phase % 0.5 == pytest.approx(state.beats % 1 / 2)
    assert -40 < state.level_db < 0 < state.confidence <= 1


def test_analyze_and_its_events(song, tmp_path):
    audio = np.append(soundfile.read(song)[0], np.zeros(6 * music.RATE))
    soundfile.write(song, audio, music.RATE)
    out = tmp_path / "out"
    words = "--method", "resonator", "--bpm", "100-140", "--start", 0, "--seconds", 60, "--jobs", 1
    files = "--beats-dir", out, "--events-dir", out, "--plot", out
    result = json.loads(beatlight("analyze", song, *words, *files, "--json").stdout)
    assert result["bpm"] == pytest.approx(120, abs=0.2)
    assert {"file", "method", "confidence", "candidates", "meter", "seconds"} <= result.keys()
    assert np.loadtxt(result["beats_file"]).shape[1] == 2
    assert Path(result["plot_file"]).name == "song.resonator.png"
    events = [json.loads(line) for line in Path(result["events_file"]).read_text().splitlines()]
    for name, fields in EVENTS.items():
        assert {"time", *fields} <= next(each for each in events if each["event"] == name).keys()
    header = beatlight("analyze", song, "--csv").stdout.partition("\n")[0]
    assert header.startswith("file,method,bpm,confidence,meter,seconds,next_candidates")


def test_compare_and_preview(song, tmp_path):
    words = "--methods", "resonator", "--reference", "beats", "--bpm", "100-140", "--only-in-range"
    assert beatlight("compare", song, *words, "--out", tmp_path).returncode == 0
    with (tmp_path / "files.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["beat_f_measure"]) > 0.9
    words = "--effect", "pulse", "--bpm", "100-140", "--start", 5, "--seconds", 1
    assert beatlight("preview", song, "-o", tmp_path / "a.gif", *words).returncode == 0
    assert (tmp_path / "a.gif").read_bytes().startswith(b"GIF")


@pytest.mark.live
def test_run_and_its_routes(start):
    words = "--sim", "--bpm", "100-140", "--duration", 60, "--events", "-"
    page = Served(start, *words, config=(FORMAT_1 / "saved-by-page.yaml").read_text())
    wait_for(lambda: page.program.events("beat") and page.get("state")["locked"])
    assert {
        *("locked", "bpm", "position", "phase", "meter", "confidence"),
        *("hearing", "level_db", "clipping"),
    } <= page.get("state").keys()
    assert {"effects", "settings", "palettes"} <= page.get("schema").keys()
    patch = {
        "effect": {"name": "chase", "palette": "ocean"},
        "strip": {"brightness": 0.4},
        "tempo": {"min_bpm": 110, "max_bpm": 140},
        "latency_ms": 20,
        "blackout": True,
    }
    status, changed = page.change(**patch)
    assert (status, released_part(changed["settings"], patch)) == (200, patch)
    assert {"revision", "unsaved", "file"} <= page.get("settings").keys()
    download = page.get("config.yaml")
    assert page.ask("POST", "/api/save")[1]["unsaved"] is False
    assert page.program.config_path.read_bytes() == download
    assert page.ask("GET", "/")[0] == 200
    status, connection = page.open_live()
    connection.close()
    assert status == 101
    assert page.program.stop() == 0
