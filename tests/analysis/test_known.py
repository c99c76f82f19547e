import pickle
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.analysis.comparison.known_beats import read_beats, tempo_of
from beatlight.analysis.comparison.known_tempi import KnownTempi
from beatlight.analysis.comparison.known_text import MOST_BYTES
from beatlight.errors import BeatlightError

FILES = [Path("music", unicodedata.normalize("NFD", "Café, late.WAV")), Path("music/1999.flac")]


def tempi(tmp_path, content, files=FILES):
    path = tmp_path / "tempi.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    table = KnownTempi(path, files)
    return [table.bpm_of(file) for file in files]


def beats(tmp_path, content):
    path = tmp_path / "a.beats"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_beats(path).tolist()


@pytest.mark.parametrize(
    "content",
    [
        'file,bpm\n"Café, late.wav",127.5\n1999.flac,98\n',
        '\ufeffBPM,Artist,File name\r\n"127,5",x,"Café, late"\r\n,,\r\n98,y,1999\r\n5,z,\r\n',
        "sep=;\nTitle;Tempo (BPM)\nCafé, late;127,5\n1999;98,0\nother;\n".encode("cp1252"),
        "My set\n\nTrack\tFile\tBPM\n1\tcafé, late.mp3\t127.5 BPM\n2\t1999.mp3\t98\n".encode(
            "utf-16"
        ),
        "C:\\Music\\Café, late.wav;127,5\rC:\\Music\\1999.flac;98\r",
        'Datei,Schläge\n"Café, late", 127.5\n1999, 98\n1999, 98\n',
    ],
)
def test_tempi_are_read_as_spreadsheets_save_them(tmp_path, content):
    assert tempi(tmp_path, content) == [127.5, 98]


def test_a_row_goes_to_the_namesake_that_it_fits_best(tmp_path):
    files = [Path(name) for name in ("a/x.wav", "b/x.wav", "c/x.wav", "y.wav", "y.mp3")]
    content = "file,bpm\na/x.wav,100\nb\\x,110\ny.mp3,120\n"
    assert tempi(tmp_path, content, files) == [100, 110, None, None, 120]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("file,bpm\n1999,fast\n", 'line 2: "fast" is no tempo'),
        ("file,bpm\n1999,12750\n", "is no tempo"),
        ("file,bpm\n1999,127,5\n", "line 2: too many cells"),
        ("file,bpm\n1999,98\n1999,99\n", "lines 2 and 3 give two tempi"),
        ("a,240,98\n", "name two columns"),
        ("", "no tempi"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"RIFF\0\0WAVE", "not text"),
        pytest.param(b" " * (MOST_BYTES + 1), "larger than", id="huge"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(BeatlightError, match=cause):
        tempi(tmp_path, content)


@pytest.mark.parametrize(
    "content",
    [
        "0.5\t1\n1.0\t2\n1.5\t3\n",
        "# by ear\r\n  .5 1\r\n\r\n1.5 3\r\n  1 2".encode("utf-16"),
        "\ufefftime,position\n0.5,1\n1,2\n1.5,3\n,\n",
        "0,5;1\n1;2\n1,5;3\n",
        '"0,5",1\n"1",2\n"1,5",3\n',
        "5.0e-01\t0.5\tlabel\n1.0\t1.0\t\n1.5\t1.5\tx\n",
    ],
)
def test_beats_are_read_as_people_save_them(tmp_path, content):
    assert beats(tmp_path, content) == [0.5, 1, 1.5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("0.5\n1.0\nnan\n", "line 3"), ("x\t1\n1.0\t2\n", "line 1"), ("500\n1000\n", "in seconds")],
)
def test_doubtful_beats_are_refused(tmp_path, content, cause):
    with pytest.raises(BeatlightError, match=cause):
        beats(tmp_path, content)


def test_the_tempo_of_beats_survives_rounding_and_a_break():
    times = np.delete(np.arange(100) * 60 / 127, range(40, 56)).round(2)
    assert tempo_of(times) == pytest.approx(127, abs=0.05)


@given(st.lists(st.sampled_from([*',;\t\n"=.-e19 ', "file", "bpm", "1999", "120"])).map("".join))
def test_any_text_is_read_or_refused_cleanly(tmp_path_factory, text):
    for read in tempi, beats:
        try:
            values = read(tmp_path_factory.getbasetemp(), text)
        except BeatlightError:
            continue
        assert all(value is None or np.isfinite(value) for value in values)


def test_a_long_table_keeps_only_what_is_about_the_files(tmp_path):
    rows = "".join(f"other {number},99\nsong,120\n" for number in range(20_000))
    (tmp_path / "t.csv").write_text(f"file,bpm\n{rows}")
    table = KnownTempi(tmp_path / "t.csv", [tmp_path / "song.wav"])
    assert table.bpm_of(tmp_path / "song.wav") == 120
    assert len(pickle.dumps(table)) < 2000


def test_beats_are_read_up_to_their_limit_and_refused_past_it(tmp_path, monkeypatch):
    monkeypatch.setattr("beatlight.analysis.comparison.known_beats.MOST_LINES", 3)
    (path := tmp_path / "a.beats").write_text("1\n2\n3\n\n")
    assert len(read_beats(path)) == 3
    path.write_text("1\n2\n3\n4")
    with pytest.raises(BeatlightError, match="over 3 lines"):
        read_beats(path)
