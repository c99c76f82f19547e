"""The installer's handling of files. test_service.py runs it with the real pip."""

import os
import re
import subprocess

import pytest

from beatlight.config import load_config
from beatlight.doctor.wiring import check_wiring
from tests.support import boards, require
from tests.support.systemd import PROJECT, install

# Makes a "venv" whose pip does nothing but note what it was asked for.
QUICK_PYTHON = """#!/bin/sh
case $2 in
venv) mkdir -p "$3/bin" && cp "$0" "$3/bin/python" ;;
pip) echo "$@" >"$0.asked" ;;
esac
"""


@pytest.fixture
def root(tmp_path, monkeypatch):
    (python := tmp_path / "python").write_text(QUICK_PYTHON)
    python.chmod(0o755)
    monkeypatch.setenv("PYTHON", str(python))
    (root := tmp_path / "a root").mkdir()
    return root


def contents(root):
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


def reboot(board):
    if ("dtparam", "spi=on") in board.boot_settings():
        size = re.search(r"spidev.bufsiz=(\d+)", board.text("/boot/firmware/cmdline.txt"))
        boards.switch_spi_on(board, size[1])


@pytest.mark.parametrize("kind", boards.BOARDS)
def test_with_boot_a_new_pi_passes_the_doctor_after_a_reboot(root, kind):
    board = boards.make_board(root, kind)
    assert "sudo reboot" in install(root, "--boot", "--i2s").stdout
    reboot(board)
    findings = list(check_wiring(board, load_config(root / "etc/beatlight/config.yaml")))
    assert {finding.verdict for finding in findings} == {"ok"}
    assert {"SPI", "I2S"} <= {finding.topic for finding in findings}
    assert board.text("/boot/firmware/cmdline.txt").count("\n") == 1
    assert board.text("/boot/firmware/config.txt.before-beatlight") == boards.CONFIG_TXT
    assert board.text("/boot/firmware/cmdline.txt.before-beatlight") == boards.CMDLINE_TXT

    once = contents(root)
    assert "reboot" not in install(root, "--boot").stdout.splitlines()[-1]
    assert contents(root) == once

    assert install(root, "--uninstall", "--boot").returncode == 0
    assert board.text("/boot/firmware/config.txt") == boards.CONFIG_TXT
    assert board.text("/boot/firmware/cmdline.txt") == boards.CMDLINE_TXT + "\n"


def test_pip_prefers_a_built_numpy_to_the_newest(root):
    assert "--prefer-binary" in install(root, "--dry-run").stdout


def test_boot_files_are_left_alone_unless_asked(root):
    boards.make_board(root, "4")
    before = contents(root / "boot")
    assert install(root, "--pwm").returncode == 0
    assert install(root, "--uninstall").returncode == 0
    assert contents(root / "boot") == before
    assert not (root / "etc/modprobe.d").exists()


def test_lines_that_the_user_adds_later_stay_in_force(root):
    board = boards.make_board(root, "4")
    install(root, "--boot")
    config_txt = "/boot/firmware/config.txt"
    boards.write(board, config_txt, board.text(config_txt) + "gpu_mem=16\n")
    for words in ["--boot"], ["--boot", "--uninstall"]:
        install(root, *words)
        assert ("gpu_mem", "16") in board.boot_settings()


def test_a_dry_run_changes_nothing(root):
    boards.make_board(root, "4")
    for words in ["--boot", "--pwm"], ["--boot", "--uninstall"]:
        before = contents(root)
        result = install(root, "--dry-run", *words)
        assert (result.returncode, contents(root)) == (0, before)
        assert "dtparam=spi=on" in result.stdout
        install(root, *words)


def test_pwm_gets_root_its_library_and_the_audio_off_and_an_upgrade_keeps_that(root):
    boards.make_board(root, "zero 2")
    install(root, "--pwm", "--boot")
    install(root)
    assert "User=root" in (root / "etc/systemd/system/beatlight.service.d/pwm.conf").read_text()
    assert (root / "etc/modprobe.d/beatlight.conf").read_text() == "blacklist snd_bcm2835\n"
    assert "[pi]" in (root / "opt/beatlight/bin/python.asked").read_text()
    assert load_config(root / "etc/beatlight/config.yaml").outputs[0].pin == 12


@pytest.mark.parametrize(
    ("kind", "words", "message"),
    [
        ("5", "--pwm", "leave --pwm out"),
        (None, "--boot", "leave --boot out"),
        ("4", "--i2s", "add --boot"),
        ("4", "--bot", "see --help"),
        ("4", "--root", "needs a folder"),
    ],
)
def test_a_refusal_is_one_line_and_comes_before_any_change(root, kind, words, message):
    if kind:
        boards.make_board(root, kind)
    before = contents(root)
    result = install(root, words)
    assert result.returncode != 0
    assert (result.stderr.count("\n"), contents(root)) == (1, before)
    assert message in result.stderr


def test_the_scripts_pass_shellcheck():
    require("shellcheck")
    subprocess.run(["shellcheck", "-x", *PROJECT.glob("systemd/*.sh")], cwd=PROJECT, check=True)
    assert os.access(PROJECT / "systemd/install.sh", os.X_OK)
