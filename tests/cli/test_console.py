"""What `run` shows on a terminal when the light goes elsewhere, and its keys."""

import pytest

from beatlight.config import load_config
from tests.support import wait_for

pytestmark = pytest.mark.live


def test_it_shows_where_the_light_goes_and_obeys_its_keys(terminal, ddp, tmp_path):
    (path := tmp_path / "c.yaml").write_text(f"outputs: [{{type: ddp, port: {ddp.port}}}]\n")
    tmux = terminal("run", "--config", path, "--input", "demo", "--effect", "pulse", "--leds", 25)
    tmux.expect(r"12[34]\.\d BPM  locked +-\d+ dB")
    tmux.expect(f"pulse at 50%, 25 LEDs: ddp to 127.0.0.1:{ddp.port}")
    tmux.expect("Keys .* q quit")
    assert len(ddp.frames[-1]) == 25
    tmux("send-keys", "Left", "Down")  # whose codes end in D and B
    tmux.expect("pulse at 50%")
    tmux("send-keys", "n", "-", "-")
    tmux.expect("bounce at 40%")
    tmux("send-keys", "b")
    tmux.expect("Light  blackout")
    wait_for(lambda: not any(frame.any() for frame in ddp.frames[-30:]))
    tmux("send-keys", "s", "q")
    tmux.expect(r"(?s)saved to.*status 0\s+icanon")
    saved = load_config(path)
    assert (saved.effect.name, saved.strip.brightness, saved.strip.leds) == ("bounce", 0.4, 60)


def test_keys_correct_the_beat_and_store_and_show_presets(terminal, tmp_path):
    (path := tmp_path / "c.yaml").write_text("effect: playlist\noutputs: []\n")
    tmux = terminal("run", "--config", path, "--input", "demo")
    tmux.expect(r"12[34]\.\d BPM")
    tmux("send-keys", "/", "h")
    tmux.expect(r"(?s) 6[12]\.\d BPM.*Beat   held, for up to 60 min, half speed")
    tmux("send-keys", "a", "n", "p", "e", "-")
    tmux.expect(r"(?s)as Preset 1 .*Light  (?!playlist)\w+ at 45%")
    tmux("send-keys", "2", "1")
    tmux.expect(r"(?s)there is no preset 2.*playlist at 50%")
    assert "Beat  " not in tmux.screen()
    assert load_config(path).presets[0].effect.name == "playlist"


def test_it_says_which_output_fails_and_why_it_is_idle(terminal, wled):
    wled.switch_off()
    tmux = terminal("run", "--wled", f"127.0.0.1:{wled.port}")
    tmux.expect(r"WLED at 127.0.0.1 \(FAILING: Connection refused\)")
    tmux.expect('Sound  microphone. (No free microphone|The sound system|"default" will not)')
