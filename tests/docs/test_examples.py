"""The manual's settings load, and its Python runs.

tests/test_extending.py runs the recipes of development.md, and the browser's tests the nginx block.
"""

import re
import tomllib

import numpy as np
import pytest
import yaml

from beatlight.audio.demo import Demo
from beatlight.config import Config, parse_config
from beatlight.config.mqtt import MqttSettings
from beatlight.config.writing import in_full
from tests.support.manual import PROJECT, code

SECTIONS = "|".join(Config.__struct_fields__)
# Such as `idle: release` in a sentence.
INLINE_SETTINGS = [it for it in code("inline") if re.match(rf"({SECTIONS}): \S", it.text)]


def page_of(piece):
    return piece.page


@pytest.mark.parametrize("piece", code("yaml") + INLINE_SETTINGS, ids=page_of)
def test_each_example_of_settings_loads(piece, folder):
    written = yaml.safe_load(piece.text)
    if "triggers" in written:  # an automation, which is for Home Assistant to load
        assert set(written) == {"triggers", "actions"}
    elif piece.page != "plugins.md":  # tests/test_plugins.py loads that, with the plug-in installed
        assert parse_config(piece.text, folder / "config.yaml")


def test_each_dotted_key_is_a_setting():
    usual = in_full(Config(mqtt=MqttSettings()))
    matches = (re.match(rf"({SECTIONS})\.(\w+)(:|$)", piece.text) for piece in code("inline"))
    keys = {(match[1], match[2]) for match in matches if match and match[2] not in ("yaml", "py")}
    assert ("strip", "leds") in keys
    assert [(section, key) for section, key in keys if key not in usual[section]] == []


def test_the_python_example_prints_the_demos_beats(capsys):
    [example] = [piece for piece in code("python") if piece.page == "programming.md"]
    demo = Demo()
    exec(example.text, {"blocks": np.split(demo.read(8 * demo.sample_rate)[:, 0], 80)})
    last_beat = capsys.readouterr().out.splitlines()[-1].split()
    assert float(last_beat[1]) == pytest.approx(124, abs=1)


def test_the_entry_point_is_that_of_the_example_plugin():
    [example] = code("toml")
    real = tomllib.loads((PROJECT / "examples/plugin/pyproject.toml").read_text())
    shown = tomllib.loads(example.text)["project"]["entry-points"]
    assert shown.items() <= real["project"]["entry-points"].items()
