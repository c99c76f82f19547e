import os
import re
import stat
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatlight.config import Config, load_config, parse_config
from beatlight.control import changes, saving, storage
from beatlight.effects.arranging import EFFECTS
from beatlight.errors import BeatlightError

SHIPPED = sorted((Path(__file__).parents[2] / "config").glob("*.yaml"))
BEFORE = """\
# Café, 2 m
strip:
    LEDs:\t144          # counted
    brightness: '0.5'  # too bright?

effect:
    name: Wave   # the usual
    width: 0.2   # wide
    # shift: 0
idle: off
outputs:
- {type: ddp,   host: wled.local}
# - terminal
"""
AFTER = """\
# Café, 2 m
strip:
    LEDs:\t144          # counted
    brightness: 0.8  # too bright?

effect:
    name: pulse   # the usual
    palette: ['#ff8000', blue]
    # width: 0.2   # wide
    # shift: 0
idle: off
outputs:
- {type: ddp,   host: wled.local}
# - terminal
latency_ms: -20
"""
PATCH = {
    "strip": {"brightness": 0.8},
    "effect": {"name": "pulse", "palette": ["#ff8000", "blue"]},
    "latency_ms": -20,
}
ODD_FILES = [
    "",
    "# only a comment",
    "---\n# nothing\n",
    "---\nidle: off\n...\n",
    "idle: off\n\x1a",
    "strip:\n  # leds: 3\neffect:  # later\ntempo: ~\nlatency_ms:\n",
    "  effect: vu # one\n  strip: {}\n",
    '{"strip": {"leds": 9,}, # one\n "effect": {"name": "wave", # two\n "width": 0.2}}',
    "idle: &look {name: torch}\neffect: *look  # alike\n",
    "effect:\n  width: 0.2\n  palette:  # mine\n  - red  # one\n  # two\n  - '#00f'\nidle: off\n",
    "effect:\n  name: playlist\n  effects:\n    - wave # one\n    - name: vu # two\n  bars: 2",
    "strip:\n  <<: {brightness: 0.1}\n\t# a tab\ntempo:\xa0{Max-BPM: 160}\n",
]


def changed(config, patch):
    running = changes.patched(config, patch, config.tempo)
    return running, changes.changed_keys(config, running, patch)


def saved(path, data, patch):
    path.write_bytes(data)
    running, keys = changed(load_config(path), patch)
    storage.write_atomically(path, saving.updated_file(path, running, keys))
    assert load_config(path) == running
    return path.read_bytes()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_only_the_changed_values_change_however_the_file_was_saved(tmp_path, encoding, newline):
    def as_saved(text):
        return text.replace("Café", "Café für Zoë").replace("\n", newline).encode(encoding)

    assert saved(tmp_path / "c.yaml", as_saved(BEFORE), PATCH) == as_saved(AFTER)


patches = st.fixed_dictionaries(
    {},
    optional={
        "effect": st.fixed_dictionaries(
            {"name": st.sampled_from([kind().name for kind in EFFECTS])},
            optional={"palette": st.sampled_from(["ice", "000000", ["#f00", "101010"]])},
        )
        | st.just({"name": "playlist", "effects": ["off", {"name": "wave", "shift": 1e-05}]}),
        "strip": st.fixed_dictionaries({"brightness": st.floats(0, 1)}),
        "tempo": st.fixed_dictionaries({"min_bpm": st.floats(40, 69)}),
        "latency_ms": st.integers(-1000, 1000),
    },
)


@pytest.mark.parametrize("text", [*ODD_FILES, *(file.read_text() for file in SHIPPED)])
@settings(max_examples=10)
@given(patch=patches)
def test_any_change_to_any_file_loads_again_and_keeps_every_comment(tmp_path_factory, text, patch):
    after = saved(tmp_path_factory.getbasetemp() / "c.yaml", text.encode(), patch).decode()
    assert all(comment in after for comment in re.findall(r"# .*", text))


def test_an_edit_made_by_hand_meanwhile_is_kept(tmp_path):
    (tmp_path / "c.yaml").write_text("strip: {leds: 9}\neffect: vu\n")
    running = parse_config("strip: {brightness: 1}")
    updated = saving.updated_file(tmp_path / "c.yaml", running, ["strip.brightness"])
    assert updated == b"strip: {leds: 9, brightness: 1}\neffect: vu\n"


@pytest.mark.parametrize(
    ("by_hand", "patch", "wanted"),
    [
        ("{shift: 0.1}", {"width": 0.2}, "{shift: 0.1, width: 0.2}"),
        ("{shift: 0.1}", {"name": "wave", "width": 0.2}, "{shift: 0.1, width: 0.2}"),
        ("{width: 0.15}", {"width": 0.2}, "{width: 0.2}"),
        ("{palette: ice, width: 0.15}", "pulse", "{name: pulse, palette: ice}"),
        ("{name: vu, palette: ice}", {"width": 0.2}, "{name: wave, palette: ice, width: 0.2}"),
        ("vu", "wave", "vu"),
    ],
)
def test_edits_by_hand_to_the_effect_are_kept_key_by_key(tmp_path, by_hand, patch, wanted):
    (tmp_path / "c.yaml").write_text(f"effect: {by_hand}\n")
    updated = saving.updated_file(tmp_path / "c.yaml", *changed(Config(), {"effect": patch}))
    assert parse_config(updated.decode()) == parse_config(f"effect: {wanted}")


def test_anchors_are_not_blamed_where_there_are_none(tmp_path):
    (tmp_path / "c.yaml").write_text("~  # R&B\n")
    with pytest.raises(BeatlightError, match="cannot be edited from here; download"):
        saving.updated_file(tmp_path / "c.yaml", *changed(Config(), {"latency_ms": 5}))


def test_a_file_that_is_broken_by_now_is_left_alone(tmp_path):
    (tmp_path / "c.yaml").write_text("strip: {leds: many}")
    with pytest.raises(BeatlightError, match=r"left as it is: .*line 1"):
        saving.updated_file(tmp_path / "c.yaml", parse_config(""), ["strip.brightness"])


def test_a_change_that_an_anchor_would_spread_is_refused_but_can_be_downloaded(tmp_path):
    path, running = tmp_path / "c.yaml", parse_config("effect: vu")
    path.write_text("effect: &look\n  name: torch\nidle: *look\n")
    with pytest.raises(BeatlightError, match="anchors"):
        saving.updated_file(path, running, ["effect.name"])
    fresh = saving.fresh_file(path, Config(), running, ["effect.name"]).decode()
    assert parse_config(fresh) == parse_config("effect: vu\nidle: torch")


def test_a_link_stays_a_link_and_the_file_keeps_its_permissions(tmp_path):
    (tmp_path / "real.yaml").touch(0o640)
    (tmp_path / "link.yaml").symlink_to("real.yaml")
    storage.write_atomically(tmp_path / "link.yaml", b"new")
    assert (tmp_path / "real.yaml").read_bytes() == b"new"
    assert (tmp_path / "real.yaml").stat().st_mode & 0o777 == 0o640


def test_the_new_file_and_then_its_name_reach_the_disk_and_old_drafts_go(tmp_path, monkeypatch):
    def note(descriptor):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), path.read_text()))

    path, synced = tmp_path / "c.yaml", []
    path.write_text("old")
    (tmp_path / ".c.yaml.saving-cut").write_text("ha")
    monkeypatch.setattr(os, "fsync", note)
    storage.write_atomically(path, b"new")
    assert synced == [(False, "old"), (True, "new")][: 2 if os.name == "posix" else 1]
    assert sorted(tmp_path.iterdir()) == [path, tmp_path / "c.yaml.bak"]
    assert (tmp_path / "c.yaml.bak").read_text() == "old"


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "c.yaml").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BeatlightError, match="No space left on device; download"):
        storage.write_atomically(tmp_path / "c.yaml", b"new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
