"""A profile is a user's file: it is read however it was saved, or refused in one line."""

import os
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from beatlight.config import dump_config, parse_config
from beatlight.control.lights import Change
from beatlight.errors import UsageError
from tests.support import posix_only, unavailable
from tests.support.profiles import PAR, RGB, SPOT, profile_text, ranges, rig, write_profile

CLEAN = profile_text(PAR)
MODES = {"3 Channel": RGB, "Extended": PAR, "Auto": ["Shows"]}


def loaded(folder, data, **keys):
    (folder / "lamp.qxf").write_bytes(data if isinstance(data, bytes) else data.encode())
    return rig(folder, {"profile": "lamp.qxf", **keys}).lights[0]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("UTF-8", "UTF-16").encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("UTF-8", "no-such-encoding"),
        "\r\n \r\n" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(' xmlns="http://www.qlcplus.org/FixtureDefinition"', ""),
        CLEAN.replace('">Red<', '">\n  Red\n<'),
    ],
    ids=range(8),
)
def test_a_profile_means_the_same_however_it_was_saved(tmp_path, data):
    assert loaded(tmp_path, data) == loaded(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("said", "data"),
    {
        "is empty": "",
        "download the lamp as QLC+": '{"$schema": "fixture.json"}',
        "is a web page": "<!DOCTYPE html><html></html>",
        "GDTF": b"PK\x03\x04\x14\0\0\0",
        "is no QLC+ profile": bytes(range(255, 0, -1)),
        "use the lamp's .qxf": "<svg/>",
        "is a QLC+ workspace": "<?xml version='1.0'?><Workspace/>",
        "broken XML on its line 7": "\n" + CLEAN[: CLEAN.index("IntensityGreen")],
        "entities": CLEAN.replace("Definition>", 'Definition [<!ENTITY a "b">]>', 1),
        "larger than 1 MB": CLEAN + " " * 10**6,
        "has no mode": CLEAN.replace("Mode", "Mood"),
        '"lots" as a level of "Shutter"': CLEAN.replace('Min="32"', 'Min="lots"'),
        "must be 0 to 511": CLEAN.replace('Number="5"', 'Number="99999"'),
        "leaves out its channel 6": CLEAN.replace('Number="5"', 'Number="7"'),
        '"Blue", which the profile does not describe': CLEAN.replace('Name="Blue"', 'Name="B"'),
        "is of a laser": profile_text(PAR, "Laser"),
        "is of a fog machine": profile_text(PAR, "Smoke"),
        "is of a haze machine": profile_text(PAR, "Hazer"),
        "no level that keeps it off": profile_text(
            PAR | {"Laser": ranges("Effect", (0, "Red"), (99, "Green"))}
        ),
    }.items(),
    ids=range(19),
)
def test_a_wrong_file_is_refused_in_one_line(tmp_path, said, data):
    with pytest.raises(UsageError, match=r"rig.yaml, line 1: lights\[0\]\.(profile|mode)") as error:
        loaded(tmp_path, data)
    assert said in str(error.value)
    assert str(error.value).isprintable()


@posix_only
def test_what_is_no_file_is_not_waited_on(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, said in ("pipe", "is not a file"), (".", "is not a file"), ("x", "cannot be read"):
        with pytest.raises(UsageError, match=said):
            rig(tmp_path, {"profile": name})


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.data())
def test_a_damaged_profile_plays_or_is_refused(tmp_path, data):
    text = profile_text(SPOT | PAR, heads=[[6, 7, 8]])
    damaged = data.draw(st.sampled_from(list(re.finditer(r'(?<=")[^"<>=]+(?=")|(?<=>)\w+', text))))
    words = data.draw(st.sampled_from(["", "0", "-1", "300", "1.5", "Red", "IntensityHue", "²"]))
    try:
        lamp = loaded(tmp_path, text[: damaged.start()] + words + text[damaged.end() :]).lamp()
    except UsageError:
        return
    assert len(lamp.dark_levels()) in (10, 11)


@pytest.mark.parametrize(
    ("mode", "name"),
    [("3 Channel", "3 Channel"), ("3-CH", "3 Channel"), ("extended", "Extended"), (6, "Extended")],
)
def test_a_mode_is_found_by_its_name_or_its_length(tmp_path, mode, name):
    assert loaded(tmp_path, profile_text(PAR, modes=MODES), mode=mode).personality.mode == name


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"mode": None}, 'has 3 modes; name the one it is set to: "3 Channel", "Extended", "Auto"'),
        ({"mode": "7ch"}, 'no such mode; use "3 Channel", "Extended", "Auto"'),
        (
            {"mode": "Auto"},
            'dims the light or turns it off; set the lamp to "3 Channel", "Extended"',
        ),
        ({"address": 508}, "would end at 513, and DMX ends at 512; use 507 or less"),
        ({"pan": [0, 90]}, "has no pan"),
        ({"leds": 4}, "can light 1 apart"),
        ({"width": 2, "height": 2}, "can light 1 apart"),
        ({"start_channel": 4}, "a lamp has an address"),
        ({"fixtures": [{"address": 9}]}, "do not go with a profile"),
        ({"profile": None}, "mode: is for a lamp with a profile"),
    ],
)
def test_keys_that_do_not_suit_the_profile_are_refused(tmp_path, keys, said):
    with pytest.raises(UsageError, match=re.escape(said)):
        loaded(tmp_path, profile_text(PAR, modes=MODES), **{"mode": "Extended"} | keys)


def test_limits_must_be_within_the_heads_reach(tmp_path):
    with pytest.raises(UsageError, match="tilt: the lamp does not turn so far; use 0 to 270"):
        loaded(tmp_path, profile_text(SPOT), tilt=[60, 300])


def test_a_profile_is_for_a_light():
    with pytest.raises(UsageError, match="move this to lights"):
        parse_config("outputs: [{type: sacn, profile: par.qxf}]")


def test_a_lamp_is_written_back_and_can_be_changed_without_its_file(tmp_path):
    write_profile(tmp_path, "spot", SPOT)
    config = rig(tmp_path, {"name": "spot", "profile": "spot.qxf", "pan": [90, 180]})
    assert parse_config(dump_config(config), tmp_path / "dumped.yaml") == config
    (tmp_path / "spot.qxf").unlink()
    [changed] = Change("spot", {"brightness": 0.5}).made_to(config).lights
    assert (changed.brightness, changed.personality) == (0.5, config.lights[0].personality)


def test_a_sample_of_qlc_pluss_own_profiles_lights_red():
    from benchmarks.profiles import DEBIANS_FOLDER, Tally

    paths = sorted(DEBIANS_FOLDER.rglob("*.qxf"))[::12] or unavailable("needs qlcplus-data")
    tally = Tally()
    for path in paths:
        tally.add(path)
    red = tally.counts["profiles with RGB, red in every such mode"]
    assert red >= 0.9 * tally.counts["profiles with RGB"] > 30
    assert all(reason.startswith(("is of a", "has no", "has a")) for reason in tally.reasons)
