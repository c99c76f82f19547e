"""Searching, in a network namespace that has only a loopback interface."""

import json
import subprocess
import sys

from tests.support.island import Island

EVERY_MAKER = """
import json, socket, subprocess
from contextlib import ExitStack
for words in "link set lo multicast on", "route add default dev lo src 127.0.0.1":
    subprocess.run(["ip", *words.split()], check=True)
from lifx_emulator import factories
from zeroconf import ServiceInfo, Zeroconf
from beatlight.config.writing import in_brief
from beatlight.outputs.finding import find_lights
from tests.support import lamps

with ExitStack() as stack:
    bulb = factories.create_color_light()
    bulb.state.label = "Desk\\x1b[2J"
    stack.enter_context(lamps.emulated_lifx(bulb, "0.0.0.0", 56700))
    stack.enter_context(lamps.MockWiz(host="", port=38899))
    stack.enter_context(lamps.UdpDevice(lambda *_: b"\\1\\0\\0\\x7fOKTree\\0", "", 5555))
    govee = stack.enter_context(lamps.MockGovee(4002, host="", port=4001))
    group = socket.inet_aton("239.255.255.250") + socket.inet_aton(lamps.LOCAL)
    govee.socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    network, here = stack.enter_context(Zeroconf()), [socket.inet_aton(lamps.LOCAL)]
    for name, kind, port in ("Shelf", "wled", 81), ("Hue", "hue", 443), ("Wall", "nanoleafapi", 9):
        kind = f"_{kind}._tcp.local."
        service = ServiceInfo(kind, f"{name}.{kind}", port, addresses=here)
        network.register_service(service, cooperating_responders=True)
    print(json.dumps(in_brief(tuple(find_lights()))))
"""


def test_every_maker_is_found_with_a_name_that_is_safe_to_show():
    with Island() as island:
        search = island.popen([sys.executable, "-c", EVERY_MAKER], stdout=subprocess.PIPE)
        found = json.loads(search.communicate(timeout=90)[0].splitlines()[-1])
    assert {light.pop("host", "127.0.0.1") for light in found} == {"127.0.0.1"}
    assert found == [
        {"type": "wled", "name": "Shelf", "http_port": 81},
        {"type": "hue", "name": "Hue"},
        {"type": "lifx", "name": "Desk\\x1b[2J"},
        {"type": "nanoleaf", "name": "Wall", "http_port": 9},
        {"type": "govee", "name": "Govee H6076"},
        {"type": "wiz", "name": "WiZ 06033d"},
        {"type": "twinkly", "name": "Tree"},
    ]
