"""A whole show, received by the Open Lighting Architecture in a network of its own."""

import json
import subprocess
import sys

import numpy as np
import pytest

from tests.support import require, wait_for
from tests.support.island import Island, end
from tests.support.profiles import PAR, SPOT, write_profile
from tests.support.program import BEATLIGHT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

AS_A_USER = ["unshare", "--map-user=1000", "--map-group=1000"]  # olad refuses to be root
OTHER_PLUGINS = (
    "dummy e131 espnet ftdidmx gpio karate kinet milinst opendmx openpixelcontrol osc pathport "
    "renard sandnet shownet spi stageprofi uartdmx usbdmx usbserial"
)


def start_ola(island, folder):
    """Starts olad with one Art-Net input, for universe 1."""
    folder.mkdir()
    for plugin in OTHER_PLUGINS.split():
        (folder / f"ola-{plugin}.conf").write_text("enabled = false\n")
    (folder / "ola-artnet.conf").write_text("enabled = true\nip = 127.0.0.1\nuse_loopback = true\n")
    words = ["--config-dir", folder, "--no-http", "--no-register-with-dns-sd"]
    island.popen([*AS_A_USER, "olad", *words], stderr=subprocess.DEVNULL)
    wait_for(
        lambda: b":9010" in island.popen(["ss", "-ltn"], stdout=subprocess.PIPE).communicate()[0]
    )
    patch = ["ola_patch", "--device", "1", "--port", "0", "--input", "--universe", "1"]
    assert island.popen(patch).wait(20) == 0


def test_ola_receives_two_pars_and_a_head(tmp_path):
    require("olad", "ola_patch", "ola_recorder")
    par = {"type": "artnet", "profile": write_profile(tmp_path, "par", PAR)}
    head = {"type": "artnet", "profile": write_profile(tmp_path, "spot", SPOT), "address": 507}
    limits = {"pan": [135, 135], "degrees_per_s": 720}
    blue = {"name": "solid", "palette": ["#0000ff"]}
    lights = [par, par | {"address": 7, "brightness": 0.2}, head | limits]
    settings = {"lights": lights, "effect": blue, "idle": blue, "strip": {"brightness": 1}}
    (tmp_path / "rig.yaml").write_text(json.dumps(settings))
    recording = tmp_path / "recorded"
    with Island() as island:
        start_ola(island, tmp_path / "ola")
        recorder = island.popen(["ola_recorder", "--record", recording, "--universes", "1"])
        words = ["--config", tmp_path / "rig.yaml", "--input", "demo", "--duration", "2.5"]
        assert island.popen([BEATLIGHT, "run", *words]).wait(60) == 0
        end(recorder)
    rows = [line[2:].split(",") for line in recording.read_text().splitlines() if "," in line]
    frames = np.array([row for row in rows if len(row) == 512], int)[
        :, [*range(12), *range(506, 512)]
    ]
    lit = [0, 0, 255, 47, 255, 0, 0, 0, 51, 47, 255, 0, 64, 128, 0, 0, 34, 255]
    assert lit in frames.tolist()
    assert frames[-1].tolist() == [0, 0, 0, 47, 0, 0] * 2 + [64, 128, 0, 0, 34, 0]
