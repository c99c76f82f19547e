import logging
import os
from pathlib import Path

import numpy as np
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from beatlight.analysis.paths import find_audio, folded, result_names
from tests.support import posix_only


def test_folders_are_searched_for_audio_and_each_file_is_taken_once(tmp_path):
    for name in "b.MP3", "deep/é a.wav", "notes.txt", "._b.MP3", ".trash/c.wav", "none/x.txt":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    files, (problem,) = find_audio([tmp_path, tmp_path / "deep/../b.MP3", tmp_path / "none"])
    assert files == [tmp_path / "b.MP3", tmp_path / "deep/é a.wav"]
    assert "none: no audio" in str(problem)


@posix_only
def test_no_music_is_passed_over_in_silence(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])
    library, elsewhere = tmp_path / "library", tmp_path / "elsewhere"
    for name in "library/track 1", "library/a.txt", "library/.hidden/b.wav", "elsewhere/c.wav":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(tmp_path / name, np.zeros(99), 8000, format="WAV")
    (library / "cover.jpg").write_bytes(b"\xff\xd8\xff\xe0" + bytes(99))
    (library / "list.m3u").write_text("track 1\n")
    os.mkfifo(library / "stuck.wav")
    for name, target in ("linked", elsewhere), ("loop", library), ("unplugged", tmp_path / "gone"):
        (library / name).symlink_to(target)
    files, (problem,) = find_audio([library])
    assert files == [library / name for name in ("a.txt", "linked/c.wav", "track 1")]
    assert "unplugged: a link to nothing" in str(problem)
    assert "b.wav: left out, being in a hidden folder" in caplog.text


def test_only_namesakes_get_longer_names():
    files = ["m/a/x.wav", "m/b/X.wav", "m/y.wav", "m/y.mp3", "m/z.wav"]
    names = ["a_x.wav", "b_X.wav", "y.wav", "y.mp3", "z"]
    assert result_names([Path(file) for file in files]) == names


parts = st.sampled_from(["a", "A", "a_a", "a.wav", "a_a.wav", "\xe9", "e\u0301", "a" * 200])


@given(st.sets(st.lists(parts, min_size=1, max_size=3).map(lambda path: "/".join(path) + ".wav")))
def test_no_two_results_share_a_name_on_any_file_system(files):
    names = result_names([Path(file) for file in sorted(files)])
    assert len({folded(name) for name in names}) == len(files)
    assert all(len(name.encode()) < 250 for name in names)
