from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from beatlight.analysis.paths import find_audio, folded, result_names


def test_folders_are_searched_for_audio_and_each_file_is_taken_once(tmp_path):
    for name in "b.MP3", "deep/é a.wav", "notes.txt", "._b.MP3", ".trash/c.wav", "none/x.txt":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    files, (problem,) = find_audio([tmp_path, tmp_path / "deep/../b.MP3", tmp_path / "none"])
    assert files == [tmp_path / "b.MP3", tmp_path / "deep/é a.wav"]
    assert "none: no WAV" in str(problem)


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
