"""Finding, pairing and adding lamps through the API, on a network of its own."""

import json
import subprocess
import sys

from tests.support.island import Island

FIND_AND_ADD = """
import json, socket, subprocess, sys
from contextlib import ExitStack
from pathlib import Path
for words in "link set lo multicast on", "route add default dev lo src 127.0.0.1":
    subprocess.run(["ip", *words.split()], check=True)
from zeroconf import ServiceInfo, Zeroconf
from tests.support import lamps, wait_for
from tests.support.page import Served
from tests.support.program import Program

with ExitStack() as stack:
    bulb = stack.enter_context(lamps.MockWiz(host="", port=38899))
    panels = stack.enter_context(lamps.MockNanoleaf())
    panels.is_pairing = True
    kind, here = "_nanoleafapi._tcp.local.", [socket.inet_aton(lamps.LOCAL)]
    service = ServiceInfo(kind, f"Wall.{kind}", panels.http_port, addresses=here)
    stack.enter_context(Zeroconf()).register_service(service, cooperating_responders=True)

    page = Served(lambda *words: Program(Path(sys.argv[1]), words, ""))
    stack.callback(page.program.kill)
    for light in page.ask("POST", "/api/lights/search")[1]["lights"]:
        assert page.ask("POST", "/api/lights/pair", light) == (200, {"paired": True})
        assert page.ask("POST", "/api/lights/add", light)[0] == 200
    wait_for(lambda: bulb.changes and sum(it["leds"] for it in page.get("state")["lights"]) == 4)
    print(json.dumps({light["name"]: light["leds"] for light in page.get("state")["lights"]}))
"""


def test_what_a_search_finds_can_be_paired_and_added_as_it_is(tmp_path):
    with Island() as island:
        command = [sys.executable, "-c", FIND_AND_ADD, tmp_path / "show"]
        output, _ = island.popen(command, stdout=subprocess.PIPE).communicate(timeout=120)
    assert json.loads(output) == {"Wall": 3, "WiZ 06033d": 1}
