"""Plug-ins, found through the metadata that pip would install for them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from beatlight import plugin
from tests.support import wait_for
from tests.support.manual import code
from tests.support.page import Served
from tests.support.program import beatlight

PROJECT = Path(__file__).parents[1]
EXAMPLE = PROJECT / "examples/plugin"
FAULTY = """
import sys
import numpy as np
from beatlight.plugin import *

class LateSettings(EffectSettings, frozen=True, kw_only=True, tag="late"): ...
class Late(Effect[LateSettings]):
    needs_beat = False
    def render(self, state):
        return np.full((self.leds, 3), 9) if state.time < 1 else 1 / 0

class NanSettings(EffectSettings, frozen=True, kw_only=True, tag="nan"): ...
class Nan(Effect[NanSettings]):
    needs_beat = False
    def render(self, state):
        return np.full((self.leds, 3), np.nan)

class StillbornSettings(OutputSettings, frozen=True, kw_only=True, tag="stillborn"): ...
class Stillborn(Output[StillbornSettings]):
    def __init__(self, *_):
        raise KeyError("oops")
    def send(self, frame): ...

class ForgetfulSettings(OutputSettings, frozen=True, kw_only=True, tag="forgetful"): ...
class Forgetful(Output[ForgetfulSettings]):
    def __init__(self, *_): ...
    def send(self, frame): ...

class UntimedSettings(OutputSettings, frozen=True, kw_only=True, tag="untimed"): ...
class Untimed(Output[UntimedSettings]):
    delay_s = None
    def send(self, frame): ...

class ListingSettings(OutputSettings, frozen=True, kw_only=True, tag="listing"):
    channels: list[int] = []
class Listing(Output[ListingSettings]):
    def send(self, frame): ...

class BellSettings(ClockSettings, frozen=True, kw_only=True, tag="bell"): ...
class Bell(Clock[BellSettings]):
    def send_beat(self, beat):
        print("beat", beat.position, flush=True)
"""


def installed(site, entry_points):
    """Returns an environment in which a package in this folder has these entry points."""
    (info := site / "mine-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    with (info / "entry_points.txt").open("w") as file:
        for group, entries in entry_points.items():
            print(f"[{group}]", *map(" = ".join, entries.items()), sep="\n", file=file)
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(site), str(PROJECT)])}


@pytest.fixture
def with_example(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "site")
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    return installed(tmp_path / "site", project["entry-points"])


@pytest.mark.live
def test_the_example_is_on_the_page_and_its_effect_reaches_its_output(start, with_example):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(20)
        config = {
            "effect": {"name": "playlist", "effects": ["flash"]},
            "idle": "off",
            "outputs": [],
        }
        page = Served(start, config=config, env=with_example)
        schema = page.get("schema")
        assert schema["effects"]["flash"]["properties"]["fade"]["maximum"] == 1
        listed = schema["effects"]["playlist"]["properties"]["effects"]["items"]
        assert {"flash", "wave"} <= listed["discriminator"]["mapping"].keys()
        light = {"type": "opc", "name": "cube", "port": server.getsockname()[1], "leds": 8}
        assert page.ask("POST", "/api/lights/add", light)[0] == 200
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            wait_for(lambda: any(stream.read(28)[4:]), what="light")
            rows = np.frombuffer(stream.read(90 * 28), np.uint8).reshape(90, 28)
    assert (rows[:, :4] == [0, 0, 0, 24]).all()
    assert rows[-45:, 4:].max(axis=1).min() < 5 < 60 < rows[-45:, 4:].max()


def test_auto_plays_it_even_if_the_plug_in_was_imported_first(with_example):
    code = """
from beatlight_example.flash import FlashSettings
from beatlight.config import parse_config
from beatlight.effects.arranging.auto.choosing import effects_for
assert parse_config("presets: [{name: a, idle: flash}]").presets[0].idle == FlashSettings()
assert FlashSettings in effects_for(0.9)
assert FlashSettings not in effects_for(0.1)
"""
    subprocess.run([sys.executable, "-c", code], env=with_example, check=True)


@pytest.mark.live
def test_each_broken_plug_in_gets_one_line_and_the_show_goes_on(start, ddp, tmp_path):
    effects = {"late": "faulty:Late", "nan": "faulty:Nan", "wave": "faulty:Late"}
    effects |= {"missing": "no_such_module:It", "misnamed": "faulty:Nan", "other": "faulty:Bell"}
    outputs = {"stillborn": "faulty:Stillborn", "quitter": "quitter:It"}
    outputs |= {name: f"faulty:{name.title()}" for name in ("forgetful", "untimed", "listing")}
    groups = {"effects": effects, "outputs": outputs, "clocks": {"bell": "faulty:Bell"}}
    env = installed(tmp_path, {f"beatlight.{name}": each for name, each in groups.items()})
    (tmp_path / "faulty.py").write_text(FAULTY)
    (tmp_path / "quitter.py").write_text("raise SystemExit('needs a licence')")
    shown = ["late", "nan", {"name": "missing", "speed": 3}]
    config = {
        "idle": "off",
        "segments": [{"leds": 20, "effect": effect} for effect in shown],
        "lights": [{"type": "quitter", "licence": 7}, *outputs.keys() - {"quitter"}],
        "outputs": [ddp.output, "bell"],
    }
    page = Served(start, config=config, env=env)
    wait_for(lambda: "beat 1\nbeat 2\n" in page.program.stdout, what="the good clock's beats")
    seen = len(ddp.frames)
    wait_for(lambda: len(ddp.frames) > seen + 60)
    waves = np.array(ddp.frames[seen : seen + 60], int).reshape(60, 3, -1)
    assert (np.ptp(waves, axis=0).max(axis=1) > 30).all()
    assert {each["output"] for each in page.get("state")["failing"]} == set(outputs)
    named = re.findall(r'the plug-in "(\w+)" of mine', page.program.stderr)
    assert sorted(named) == sorted(effects | outputs)
    assert "Traceback" not in page.program.stderr


def test_the_settings_in_the_docs_load_with_the_example(tmp_path, with_example):
    [example] = [piece.text for piece in code("yaml") if piece.page == "plugins.md"]
    (tmp_path / "c.yaml").write_text(example)
    assert beatlight("config", "--config", tmp_path / "c.yaml", env=with_example).returncode == 0


def test_the_docs_list_every_name_that_is_exported():
    text = (PROJECT / "docs/plugins.md").read_text()
    assert [name for name in plugin.__all__ if f"`{name}`" not in text] == []
