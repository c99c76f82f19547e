import json
import socket
import sys

import numpy as np
import pytest

from beatlight.clocks.base import DueBeat
from beatlight.clocks.os2l import BeatMessages
from beatlight.clocks.scheduler import Scheduler
from beatlight.show.manual.override import Override
from tests.support import wait_for
from tests.support.island import Island
from tests.support.light import on_beat, steady
from tests.support.stage import BPM, performing
from tests.support.stage_programs import QlcPlus


def told(states):
    scheduler, messages = Scheduler(), BeatMessages()
    events = [each for state in states for _, each in scheduler.process(state, state.time, 1 / 60)]
    beats = [json.loads(messages.message(each)) for each in events if isinstance(each, DueBeat)]
    return [beat["pos"] for beat in beats], [beat["pos"] for beat in beats if beat["change"]]


def test_steady_beats_count_up_and_only_the_first_is_a_change():
    assert told(steady(9.2)) == (list(range(1, 19)), [1])


def test_the_count_skips_to_a_moved_downbeat_and_to_a_new_phrase():
    moved = [on_beat(each.beats + 2, time=each.time) for each in steady(2.2)[70:]]
    assert told(steady(2)[:70] + moved) == ([1, 2, 5, 6], [1, 5])
    assert told(steady(1.7) + steady(2.7, phrase_start=4)[102:]) == ([1, 2, 3, 16, 17], [1, 16])


def test_it_counts_the_bar_that_a_person_taps():
    override, states = Override(), []
    for number, heard in enumerate(steady(9)):
        if number in (60, 96, 132, 168):  # 100 BPM, so beat one comes again after 8.2 s
            override.ask("tap", heard.time)
        states.append(override.process(heard, heard.time, heard.time).at(heard.time))
    counts, changes = told(states[: round(8.3 * 60)])
    assert counts[-1] % 4 == 0
    assert set(np.diff(counts[-9:])) == {1}
    assert counts[0] < changes[-1] < counts[-8]


def test_a_waltz_has_its_downbeats_on_multiples_of_four_too():
    assert told(steady(3.2, meter=3)) == ([1, 2, 4, 5, 6, 8], [1])


def test_a_new_tempo_or_phase_is_a_change():
    faster = [on_beat(2.2 + n * 123 / 3600, 123, time=1.1 + n / 60) for n in range(60)]
    later = [on_beat(each.beats - 0.2, time=each.time) for each in steady(2.3)[76:]]
    assert told(steady(1.1) + faster) == told(steady(2)[:76] + later) == ([1, 2, 3, 4], [1, 3])


def test_a_receiver_that_talks_back_and_hangs_up_between_songs_is_called_again():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(20)
        with performing({"type": "os2l", "port": server.getsockname()[1]}, locked=False) as show:
            with server.accept()[0] as first:
                first.sendall(b'{"evt":"feedback","name":"strobe","state":"on"}\xff')
            with server.accept()[0] as second:
                show.fields |= {"locked": True, "energy": 0.75}
                second.settimeout(20)
                beat, _ = json.JSONDecoder().raw_decode(second.recv(4096).decode())
    assert beat.pop("pos") in range(16)
    assert beat == {"evt": "beat", "change": True, "bpm": BPM, "strength": 0.75}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.live
def test_qlc_plus_hears_the_demo_and_may_start_late_leave_and_come_back(tmp_path, start):
    with Island() as island:
        desk, config = QlcPlus(island.popen, tmp_path), {"outputs": ["os2l"]}
        program = start("run", "--input", "demo", config=config, preexec_fn=island.enter)
        wait_for(lambda: "os2l to 127.0.0.1:9996 failed (Connection refused)" in program.stderr)
        for _ in range(2):
            desk.start()
            wait_for(lambda: len(desk.beats) >= 3, 40, "beats")
            desk.stop()
            assert desk.beats[0]["change"]
            assert min(np.diff([beat["pos"] for beat in desk.beats])) >= 1
            assert desk.beats[-1]["bpm"] == pytest.approx(128, abs=6)
        assert program.stop() == 0
