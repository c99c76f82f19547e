"""Saving loses nothing that somebody wrote, and holds nothing up."""

import os
import threading

import pytest

from beatlight.config import load_config
from beatlight.control import lights
from beatlight.control.storage import backup_of
from tests.support import wait_for
from tests.support.running import running


def test_a_second_save_keeps_the_first(tmp_path):
    (path := tmp_path / "c.yaml").write_text("effect: {name: wave, width: 0.1}\n")
    with running(path) as (_, controls):
        controls.change({"effect": {"width": 0.2}})
        controls.save()
        first = path.read_text()
        controls.choose_effect("pulse")
        controls.choose_effect("wave")
        controls.change({"latency_ms": 10})
        controls.save()
    assert (load_config(path).effect.width, load_config(path).latency_ms) == (0.2, 10)
    assert backup_of(path).read_text() == first


@pytest.mark.parametrize(
    "playlist",
    [
        "effect: {name: playlist, effects: [comets, tunnel, rain], bars: 12}\n",
        "effect:\n  name: playlist\n  effects: [comets, tunnel, rain]\n",
        "{\n  effect: {name: playlist, effects: [comets, tunnel, rain]},\n  idle: glow\n}\n",
        "{effect: {name: playlist, effects: [comets, tunnel, rain]}, idle: glow}",
    ],
)
def test_a_playlist_that_is_replaced_stays_as_a_comment(tmp_path, playlist):
    (path := tmp_path / "c.yaml").write_text(playlist)
    with running(path) as (_, controls):
        for effect in "pulse", "torch":
            controls.choose_effect(effect)
            controls.save()
    assert load_config(path).effect.name == "torch"
    assert "[comets, tunnel, rain]" in path.read_text()


def test_a_slow_disk_holds_up_no_blackout_and_loses_no_change(tmp_path, monkeypatch):
    (path := tmp_path / "c.yaml").write_text("idle: solid\n")
    writing, written = threading.Event(), threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _: writing.set() or written.wait(30))
    with running(path) as (_, controls):
        controls.change({"latency_ms": 10})
        (saver := threading.Thread(target=controls.save)).start()
        assert writing.wait(20)
        controls.change({"blackout": True, "latency_ms": 20})
        wait_for(lambda: not controls.showing().pixels["terminal"].any())
        assert controls.describe()["settings"]["blackout"]
        assert saver.is_alive()
        written.set()
        saver.join()
        assert (load_config(path).latency_ms, controls.describe()["unsaved"]) == (10, True)
        controls.save()
    assert load_config(path).latency_ms == 20


def test_a_wider_range_still_follows_a_song_outside_it_and_does_after_a_restart(tmp_path):
    (path := tmp_path / "c.yaml").write_text("")
    with running(path) as (show, controls):
        assert show.config.tempo.follows_outside
        for bpm in 100, 90:
            controls.change({"tempo": {"min_bpm": bpm}})
            wait_for(lambda bpm=bpm: show.config.tempo.min_bpm == bpm)
            assert show.config.tempo.follows_outside
        controls.save()
        assert load_config(path).tempo == show.config.tempo


def test_a_narrow_range_can_be_widened_in_one_step(tmp_path):
    (path := tmp_path / "c.yaml").write_text("tempo: {min_bpm: 120, max_bpm: 130, resonators: 6}")
    with running(path) as (_, controls):
        controls.change({"tempo": {"max_bpm": 200}})
        controls.save()
    assert (load_config(path).tempo.max_bpm, load_config(path).tempo.resonators) == (200, 41)


def test_lights_are_saved_in_place_between_their_comments(tmp_path):
    (path := tmp_path / "c.yaml").write_text(
        "lights:\n"
        "  # by the door\n"
        "  - type: ddp\n"
        "    name: shelf  # the long one\n"
        "  - {type: ddp, name: old, port: 2}\n"
    )
    with running(path) as (_, controls):
        controls.change_light("shelf", {"name": "Küche", "from": [0, 1], "to": [2, 1]})
        controls.remove_light("old")
        controls.add_light({"type": "ddp", "name": "sign", "width": 4, "height": 4, "port": 3})
        controls.save()
    assert path.read_text("utf-8") == (
        "lights:\n"
        "  # by the door\n"
        "  - type: ddp\n"
        "    name: Küche  # the long one\n"
        "    from: [0, 1]\n"
        "    to: [2, 1]\n"
        "  - {type: ddp, name: sign, width: 4, height: 4, port: 3}\n"
    )


@pytest.mark.parametrize("key", ["device", "pipe"])
def test_a_value_that_is_folded_over_lines_does_not_stop_a_save(tmp_path, key):
    (path := tmp_path / "c.yaml").write_text(f"audio:\n  {key}: >-\n    USB\n\nidle: off  # dark\n")
    with running(path) as (_, controls):
        controls.change({"audio": {"device": "Line"}})
        controls.save()
    kept = "  pipe: >-\n    USB\n" * (key == "pipe")
    assert path.read_text() == f"audio:\n{kept}  device: Line\n\nidle: off  # dark\n"


def test_the_last_change_to_a_light_is_saved_however_its_name_was_spelt(tmp_path):
    (path := tmp_path / "c.yaml").write_text("lights: [{type: ddp, name: shelf}]\n")
    with running(path) as (_, controls):
        controls.change_light("shelf", {"leds": 5})
        controls.change_light("Shelf", {"leds": 6})
        controls.change_light("shelf", {"brightness": 0.5})
        controls.save()
    assert load_config(path).lights[0].leds == 6


def test_endless_changes_to_lights_take_no_more_room_than_one_each():
    edits = (lights.Change("a", {"name": "b"}),)
    for number in range(100):
        edits = lights.with_edit(edits, lights.Change("bc"[number % 2], {"brightness": number}))
    assert edits[1:] == (("b", {"brightness": 98}), ("c", {"brightness": 99}))
