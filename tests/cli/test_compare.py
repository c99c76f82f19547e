import csv
import logging
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from matplotlib.image import imread

from beatlight.analysis.methods import METHOD_NAMES
from beatlight.cli import main
from tests.support import music, require

TEMPI = {"@one": 118, "two": 140}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])  # `main` replaces them
    for name, bpm in TEMPI.items():
        soundfile.write(f"{name}.wav", music.groove(bpm, 15), music.RATE)
        np.savetxt(f"{name}.beats", music.steady(bpm, 15), "%.3f")


@pytest.fixture
def compare(capfd):
    def compare(*words, status=0):
        assert main(["compare", ".", *words]) == status
        return capfd.readouterr()

    return compare


def table(name):
    with open(f"out/{name}.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_every_method_is_scored_against_the_beats_beside_the_audio(compare):
    out, err = compare("--bpm", "105-150", "--out", "out")
    files, summary = table("files"), table("summary")
    assert [row["file"] for row in files] == 5 * ["'@one.wav"] + 5 * ["two.wav"]
    assert column(files, "reference_bpm") == pytest.approx(5 * [118] + 5 * [140], abs=0.01)
    assert [row["method"] for row in summary] == list(METHOD_NAMES)
    assert column(summary, "within_4_percent") == 5 * [1]
    assert float(summary[0]["beat_f_measure"]) > 0.95
    assert summary[1]["beat_f_measure"] == ""
    assert (out.count(" 100% "), err) == (10, "")
    picture = imread("out/bland-altman.png")
    assert np.any(picture[..., 2] > picture[..., 0] + 0.3)


def test_a_table_of_tempi_shows_an_octave_error_and_names_what_it_lacks(compare):
    soundfile.write("unlisted.wav", np.zeros(100), music.RATE)
    Path("tempi.csv").write_text("Title;BPM\n@one;118,0\ntwo;70\n", "utf-16")
    out, err = compare("--methods", "tempogram", "--reference", "tempi.csv", "--out", "out")
    (summary,) = table("summary")
    assert (summary["within_4_percent"], summary["within_4_percent_or_octave"]) == ("0.5", "1.0")
    assert column(table("files"), "difference_percent") == pytest.approx([0, 100], abs=0.3)
    assert "* two.wav" in out
    assert "unlisted.wav: left out" in err


def test_bpm_tools_as_the_reference_says_what_it_says_when_fed_by_sox(compare):
    require("bpm", "sox")
    soundfile.write("silent.wav", np.zeros(10 * music.RATE), music.RATE)
    words = "--methods", "resonator", "--reference", "bpm-tools", "--bpm", "105-150"
    assert "silent.wav: left out" in compare(*words, "--out", "out").err
    expected = []
    for name in TEMPI:
        raw = subprocess.check_output(["sox", f"{name}.wav", "-r44100", "-tf32", "-"])
        expected.append(float(subprocess.check_output(["bpm", "-m105", "-x150"], input=raw)))
    assert column(table("files"), "reference_bpm") == pytest.approx(expected, abs=0.3)
    assert expected == pytest.approx(list(TEMPI.values()), rel=0.01)


def test_missing_bpm_tools_says_what_to_install(compare, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "install bpm-tools" in compare("--methods", "bpm-tools", status=1).err


def test_files_outside_the_range_can_be_left_out(compare):
    out = compare("--methods", "resonator", "--bpm", "130-140", "--only-in-range").out
    assert "two.wav" in out
    assert "one.wav" not in out
    assert "needs --bpm" in compare("--only-in-range", status=2).err


def test_a_bad_reference_fails_its_own_file_only(compare):
    Path("@one.beats").write_text("0.5\noops\n")
    out, err = compare("--methods", "resonator", status=1)
    assert "two.wav" in out
    assert "@one.beats, line 2" in err


def test_the_reference_is_never_overwritten(compare):
    Path("files.csv").write_text("two,140\n")
    assert "overwrite" in compare("--reference", "files.csv", "--out", ".", status=2).err
    assert Path("files.csv").read_text() == "two,140\n"
