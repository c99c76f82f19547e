"""A small computer does not pay for lights that it does not have."""

import re
import subprocess
import sys

from tests.support.ddp import DdpReceiver
from tests.support.wled import MockWled

RUN_AND_LIST_MODULES = """
import sys
from beatlight.cli import main
main(sys.argv[1:])
print(*sys.modules)
"""
OF_OTHER_LIGHTS = re.compile(
    r"\b(lamps|dmx|adalight|usb|finding|dtls|asking|profiles)\b"
    r"|^(OpenSSL|cryptography|zeroconf|serial|xml)\b"
)


def test_a_show_with_one_wled_imports_only_the_keys_of_lamps_and_dmx(tmp_path):
    wled = MockWled()
    with DdpReceiver() as strip:
        (tmp_path / "c.yaml").write_text(f"effect: auto\nlights: [{wled.output(strip)}]")
        words = ["run", "--config", tmp_path / "c.yaml", "--input", "demo", "--duration", "1"]
        modules = subprocess.check_output([sys.executable, "-c", RUN_AND_LIST_MODULES, *words])
        assert strip.frames
    wled.switch_off()
    imported = filter(OF_OTHER_LIGHTS.search, modules.decode().split())
    assert {name.removeprefix("beatlight.") for name in imported} == {
        "config.dmx",
        "outputs.dmx",
        "outputs.dmx.carriers",
        "outputs.dmx.fixtures",
        "outputs.dmx.settings",
        "outputs.dmx.universes",
        "outputs.lamps",
        "outputs.lamps.settings",
        "outputs.wired.usb",
    }
