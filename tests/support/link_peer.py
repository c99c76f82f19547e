"""A second Link peer. It prints the session as JSON lines: `python link_peer.py BPM`.

A line on standard input sets the tempo, as a person at that peer would.
"""

import json
import select
import socket
import sys
import time

REPORT_EVERY_S = 0.02

if __name__ == "__main__":
    from link import Link

    assert [name for _, name in socket.if_nameindex()] == ["lo"], "only in a network of its own"
    peer = Link(float(sys.argv[1]))
    peer.enabled = True
    while True:
        session, now_us, now = peer.captureSessionState(), peer.clock().micros(), time.monotonic()
        report = {"time": now, "bpm": session.tempo(), "phase": session.phaseAtTime(now_us, 4)}
        print(json.dumps(report | {"peers": peer.numPeers()}), flush=True)
        if select.select([sys.stdin], [], [], REPORT_EVERY_S)[0]:
            session = peer.captureSessionState()
            session.setTempo(float(input()), peer.clock().micros())
            peer.commitSessionState(session)
