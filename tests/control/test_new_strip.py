"""The strip's length and order are changed live, and tried like any other new output."""

import pytest

from beatlight.config import load_config
from beatlight.errors import UsageError
from tests.support import wait_for
from tests.support.running import running


def test_a_length_that_works_is_saved_with_the_idle_look_and_the_microphone(tmp_path):
    (path := tmp_path / "c.yaml").write_text("strip:\n  leds: 60  # counted\n")
    with running(path) as (_, controls):
        strip, audio = {"leds": 100, "order": "RGBW"}, {"device": "Yeti: #1"}
        controls.change({"strip": strip, "idle": "release", "audio": audio})
        controls.save()
        wait_for(lambda: controls.showing().pixels["terminal"].shape == (100, 4))
    saved = load_config(path)
    assert "leds: 100  # counted" in path.read_text()
    assert (saved.strip.order, saved.idle.name, saved.audio.device) == (
        "RGBW",
        "release",
        "Yeti: #1",
    )


def test_a_length_that_the_output_refuses_is_undone_told_and_never_saved(tmp_path):
    (path := tmp_path / "c.yaml").write_text("")
    with running(path) as (_, controls):
        controls.change({"strip": {"leds": 300, "brightness": 0.2}})
        controls.save()
        assert controls.describe()["refused"] == "too many for the buffer"
        assert controls.describe()["settings"]["strip"]["leds"] == 60
        wait_for(lambda: controls.showing().config.strip == load_config(path).strip)
    assert path.read_text() == "strip:\n  brightness: 0.2\n"


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ({"strip": {"leds": 20}}, r"segments\[0\]: reaches past"),
        ({"strip": {"leds": 2500}}, "draw 2500 mA when dark"),
        ({"strip": {"max_current_ma": 9000}}, "cannot be changed from here"),
        ({"audio": {"pipe": "/etc/passwd"}}, "cannot be changed from here"),
        ({"audio": None}, "use an object"),
        ({"outputs": []}, "cannot be changed from here"),
    ],
)
def test_what_would_not_load_or_is_out_of_reach_changes_nothing(tmp_path, patch, words):
    (path := tmp_path / "c.yaml").write_text("segments: [{leds: 50}]")
    with running(path) as (_, controls):
        with pytest.raises(UsageError, match=words):
            controls.change(patch)
        assert not controls.describe()["unsaved"]
