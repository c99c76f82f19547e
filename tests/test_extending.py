"""The recipes in docs/development.md work as they are written."""

import os
import re
import shutil
import socket
from pathlib import Path

import pytest

from tests.support import wait_for

PROJECT = Path(__file__).parents[1]
RECIPE = re.compile(r"Write `(\S+\.py)`, and add (?:the line )?`(.*?)`.*?```python\n(.*?)```", re.S)


@pytest.mark.live
def test_an_effect_an_output_and_a_clock_each_take_one_file_and_one_line(start, tmp_path):
    shutil.copytree(PROJECT / "beatlight", tmp_path / "beatlight")
    for name, line, code in RECIPE.findall((PROJECT / "docs/development.md").read_text()):
        (tmp_path / name).write_text(code)
        listing = (tmp_path / name).with_name("__init__.py")
        listing.write_text(listing.read_text().replace("__name__,\n", f"__name__, {line}\n"))
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(20)
        raw = {"type": "raw", "port": receiver.getsockname()[1]}
        config = {"effect": "flash", "idle": "off", "outputs": [raw, "bell"]}
        env = os.environ | {"PYTHONPATH": str(tmp_path)}
        program = start("run", "--input", "demo", config=config, env=env)
        wait_for(lambda: any(receiver.recv(2048)), what="light")
        wait_for(lambda: "\a1\n\a2\n" in program.stdout, what="beats")
