from pathlib import Path

import pytest

from beatlight.cli.support.pi_outputs import OUTPUT_VARIABLE, with_the_pis_strip
from beatlight.config import Config, load_config, parse_config
from beatlight.outputs.terminal import TerminalSettings
from tests.support import boards

PROJECT = Path(__file__).parents[2]


@pytest.fixture
def pi(tmp_path, monkeypatch):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    boards.make_board(tmp_path, "4")


@pytest.mark.parametrize(
    "example", sorted(PROJECT.glob("config/*.yaml")), ids=lambda path: path.name
)
def test_every_example_lights_something_on_a_pi(pi, example):
    outputs = with_the_pis_strip(load_config(example)).outputs
    assert outputs
    assert TerminalSettings() not in outputs


def test_an_installation_for_pwm_keeps_to_its_own_pin(pi, monkeypatch):
    drop_in = (PROJECT / "systemd/pwm.conf").read_text()
    monkeypatch.setenv(OUTPUT_VARIABLE, drop_in.partition(f"{OUTPUT_VARIABLE}=")[2].strip('"\n'))
    installed = load_config(PROJECT / "config/raspberry-pi-pwm.yaml")
    assert with_the_pis_strip(Config()).outputs == installed.outputs


def test_no_outputs_on_purpose_stay_none(pi):
    assert with_the_pis_strip(parse_config("outputs: []")).outputs == ()
