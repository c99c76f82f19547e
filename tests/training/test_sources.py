"""Nothing that is held out may be trained on."""

import pytest

from training import sources


def split(folder, *options):
    return sources.split(sources.parser("training", "").parse_args([str(folder), *options]))


@pytest.fixture
def folder(tmp_path):
    for name in "jamendo_1", "jamendo_2", "mine_1", "mine_2":
        (tmp_path / f"{name}.ogg").touch()
        (tmp_path / f"{name}.beats").touch()
    return tmp_path


def names(side):
    return [file.stem for file in side.music]


def test_the_recorded_list_is_held_out_unless_another_is_given(folder):
    trained, held_out = split(folder)
    assert (names(trained), names(held_out)) == (["mine_1", "mine_2"], ["jamendo_1", "jamendo_2"])
    assert names(split(folder, "--hold-out", "mine")[1]) == ["mine_1", "mine_2"]


def test_each_noise_and_each_score_is_on_exactly_one_side(folder):
    trained, held_out = split(folder, "--no-beat", str(folder))
    assert held_out.noises
    assert sorted(trained.noises + held_out.noises) == sorted(folder.glob("*.ogg"))
    assert all(trained.includes(number) != held_out.includes(number) for number in range(20))


def test_a_misspelt_collection_is_refused(folder):
    with pytest.raises(ValueError, match="no file's name begins with mien_"):
        split(folder, "--hold-out", "mien")
