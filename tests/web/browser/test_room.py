"""The Room tab, with stand-in controllers."""

import time
from contextlib import ExitStack

import numpy as np
import pytest
from playwright.sync_api import expect

from beatlight.config import load_config
from tests.support import wait_for
from tests.support.browsing import (
    PHONE,
    button,
    drag_with_a_finger,
    keep_screenshot,
    middle_of,
    open_tab,
    wait_until_drawn,
)
from tests.support.ddp import DdpReceiver
from tests.support.lamps import MockHue, MockNanoleaf, new_certificate
from tests.support.page import Served
from tests.support.wled import MockWled

# The size of what is drawn, and the share of its red that lies in the stage's lower half.
DRAWN_BOX = """canvas => {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  const [xs, ys] = [new Set(), new Set()];
  let [all, lower] = [0, 0];
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (data[4 * pixel + 3] < 255) continue;
    xs.add(pixel % width);
    ys.add(Math.floor(pixel / width));
    all += data[4 * pixel];
    if (pixel >= (width * height) / 2) lower += data[4 * pixel];
  }
  const span = (values) => Math.max(...values) - Math.min(...values);
  return all ? { width: span(xs), height: span(ys), lower_share: lower / all } : null;
}"""
BRIGHTEST_IN = """(canvas, { x, y, width, height }) => {
  const { left, top } = canvas.getBoundingClientRect();
  const { data } = canvas.getContext("2d").getImageData(x - left, y - top, width, height);
  const onBlack = (byte, at) => (at % 4 < 3 ? (byte * data[at | 3]) / 255 : 0);
  return data.reduce((most, byte, at) => Math.max(most, onBlack(byte, at)), 0);
}"""


@pytest.fixture
def controllers():
    """The keys and the receiver of three WLED controllers: two strips and a matrix."""
    with ExitStack() as stack:
        made = []
        for leds in {"count": 60}, {"count": 144}, {"count": 128, "matrix": {"w": 16, "h": 8}}:
            controller, receiver = MockWled(**leds), stack.enter_context(DdpReceiver())
            stack.callback(controller.switch_off)
            made.append((controller.output(receiver) | {"name": "WLED"}, receiver))
        yield made


def flashes_white(receiver):
    _, frames = receiver.since(time.monotonic() - 1.5)
    levels = [frame.mean() for frame in frames if np.ptp(frame) <= 1]
    return len(levels) > 0.9 * len(frames) > 0 and min(levels) == 0 < max(levels)


def rename(page, name):
    field = page.get_by_label("Name", exact=True)
    field.fill(name)
    field.press("Enter")


def test_a_phone_builds_a_room_of_three_controllers(start, visit, controllers):
    (_, shelf), (_, door), (typed, sign) = controllers
    served = Served(start, config="# my room\n")
    page = visit(served.url, found=[keys for keys, _ in controllers[:2]], **PHONE)
    back = button(page, "Back to all lights")
    names = ["Shelf", "<b>Tür</b>", "Sign"]

    def light(name):
        return next(it for it in served.get("settings")["lights"] if it["name"] == name)

    def handle(name):
        return button(page, f"Move {name}")

    def drag(name, start, end):
        before = light(name)
        drag_with_a_finger(page, start, end)
        wait_for(lambda: light(name) != before)
        wait_until_drawn(page)

    open_tab(page, "Room")
    for name, receiver in zip(names, [shelf, door, sign], strict=True):
        button(page, "Add a light").tap()
        if receiver is sign:
            expect(page.locator("#search-status")).to_have_text("Found no new light")
            form = page.locator("#by-address")
            form.get_by_label("Address").fill(typed["host"])
            form.locator("summary").tap()
            form.get_by_label("The receiver's UDP port").fill(str(typed["port"]))
            form.get_by_label("HTTP port").fill(str(typed["http_port"]))
            button(page, "Add").tap()
        else:
            expect(page.locator("#found li")).to_have_count(2 if receiver is shelf else 1)
            keep_screenshot(page, "adding")
            button(page, "Add WLED").first.tap()
        expect(page.get_by_role("alert")).to_contain_text("It is blinking")
        rename(page, name)
        expect(handle(name)).to_be_visible()
        back.tap()
    expect(page.locator("#lights b")).to_have_text(names)
    expect(page.locator("#lights small")).to_have_text([f"wled · {n} LEDs" for n in (60, 144, 128)])
    button(page, "Find Shelf").tap()
    wait_for(lambda: flashes_white(shelf) and not flashes_white(door))
    expect(page.locator("#notice")).to_be_hidden()
    wait_until_drawn(page)
    keep_screenshot(page, "room-unplaced")

    for name, point in zip(names, [(80, 110), (255, 200), (290, 110)], strict=True):
        drag(name, middle_of(handle(name)), point)
        assert middle_of(handle(name)) == pytest.approx(point, abs=2)
    page.get_by_label("Name", exact=True).fill("Screen")  # and no Enter
    handle(names[1]).tap()
    names[2] = "Screen"
    expect(page.locator("#lights b")).to_have_text(names)
    wait_until_drawn(page)
    first, last = (middle_of(knob) for knob in page.locator(".knob").all())
    drag(names[1], last, (first[0] + 4, first[1] - 110))
    places = {name: np.array([light(name)["from"], light(name)["to"]]) for name in names}
    assert places["Shelf"][:, 0].max() < places["Screen"][:, 0].min()
    assert np.ptp(places["Screen"], axis=0) == pytest.approx([0.7, 0.35], abs=0.02)
    (foot_x, foot_y), (top_x, top_y) = places[names[1]]
    assert (foot_x == top_x, foot_y < top_y) == (True, True)  # it stands upright

    rename(page, "shelf")
    expect(page.get_by_role("alert")).to_contain_text("another light has it")
    expect(page.get_by_label("Name", exact=True)).to_have_value(names[1])
    button(page, "Dismiss").tap()
    page.get_by_role("slider", name="Brightness").fill("40")
    button(page, "Flash all lights on the beat").tap()
    wait_for(lambda: all(map(flashes_white, [shelf, door, sign])))
    usual_ms = served.get("state")["lights"][1]["latency_ms"]
    for nudge in "+25", "+25", "\N{MINUS SIGN}5":
        button(page, nudge).tap()
    wait_for(lambda: light(names[1])["latency_ms"] == round(usual_ms) + 45)
    keep_screenshot(page, "room-delay")
    back.tap()
    wait_for(lambda: not any(it["signal"] for it in served.get("state")["lights"]))

    def brightest(name):
        return page.locator("#leds").evaluate(BRIGHTEST_IN, handle(name).bounding_box())

    served.change(effect="solid")
    page.get_by_role("switch", name="Shelf").tap()
    wait_for(lambda: not shelf.frames[-1].any() and sign.frames[-1].any())
    wait_until_drawn(page)
    keep_screenshot(page, "room")
    wait_for(lambda: brightest("Shelf") < 100 < brightest("Screen"))

    button(page, "Save").tap()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    assert served.program.config_path.read_text().startswith("# my room\n")
    saved = load_config(served.program.config_path).lights
    assert [it.name for it in saved] == names
    assert [(it.enabled, it.brightness) for it in saved] == [(False, 1), (True, 0.4), (True, 1)]
    assert saved[1].latency_ms == light(names[1])["latency_ms"]
    assert np.array_equal([[it.from_, it.to] for it in saved], list(places.values()))

    handle("Screen").tap()
    page.once("dialog", lambda dialog: dialog.accept())
    button(page, "Remove").tap()
    expect(page.locator("#lights b")).to_have_text(names[:2])
    expect(handle("Screen")).to_have_count(0)
    assert "Traceback" not in served.program.stderr


def test_a_lamp_that_needs_pairing_says_which_button_to_press(start, visit):
    with MockNanoleaf() as panels:
        served = Served(start, config="# my room\n")
        page = visit(served.url, found=[panels.keys | {"name": "Wall"}], **PHONE)
        open_tab(page, "Room")
        button(page, "Add a light").tap()
        button(page, "Add Wall").tap()
        button(page, "Cancel").tap()
        with page.expect_response("**/api/lights/pair") as asked:
            button(page, "Add Wall").tap()
        assert asked.value.json() == {"paired": False}
        expect(page.locator("#how-to-pair")).to_contain_text("Hold the Nanoleaf's power button")
        keep_screenshot(page, "pairing")
        panels.is_pairing = True
        expect(page.get_by_label("Name", exact=True)).to_have_value("Wall")
        wait_for(lambda: served.get("state")["lights"][0]["leds"] == 3 and panels.stream.packets)
        assert panels.TOKEN not in f"{served.get('settings')} {served.get('config.yaml')}"
        assert served.program.stop() == 0


def test_a_bridge_that_the_file_names_is_paired_from_the_page(start, visit, ddp, tmp_path):
    with MockHue(new_certificate(tmp_path / "bridge.pem")) as bridge:
        keys = bridge.keys | {"name": "Lounge"}
        lights = [keys | {"area": "Lounge", "reverse": True}, ddp.output]
        served = Served(start, config={"lights": lights})
        page = visit(served.url, found=[keys], **PHONE)
        open_tab(page, "Room")
        button(page, "Add a light").tap()
        expect(button(page, "Search")).to_be_enabled()
        expect(page.locator("#search-status")).to_have_text("Found no new light")
        button(page, "Back to all lights").tap()
        button(page, "Move Lounge").tap()
        expect(page.locator("#light-problem")).to_contain_text("is not paired")
        button(page, "Pair").tap()
        expect(page.locator("#how-to-pair")).to_contain_text("round button")
        bridge.is_pressed = True
        assert b"HueStream" in bridge.wait_for_bytes(100)
        expect(page.get_by_label("Name", exact=True)).to_be_visible()
        expect(button(page, "Pair")).to_be_hidden()
        assert served.program.stop() == 0


def test_with_no_music_keys_place_a_light_and_a_failing_one_says_why(
    start, visit, ddp, wled, silence
):
    wled.switch_off()
    lights = [ddp.output | {"name": "lamp", "leds": 1}, wled.output(ddp) | {"name": "gone"}]
    served = Served(start, "--input", silence, config={"lights": lights})
    page = visit(served.url)
    expect(page.locator("#trouble")).to_contain_text("gone is failing: Connection refused")
    open_tab(page, "Room")
    expect(page.locator("#lights small").last).to_contain_text("Connection refused")
    button(page, "Move lamp").press("Enter")
    button(page, "Give it a place").press("Enter")
    expect(button(page, "Clear its place")).to_be_visible()
    x, y = wait_for(lambda: served.get("settings")["lights"][0]["at"])
    wait_until_drawn(page)
    button(page, "Move lamp").press("ArrowUp")
    wait_for(lambda: served.get("settings")["lights"][0]["at"] == pytest.approx([x, y + 0.1]))
    button(page, "Flash all lights on the beat").click()
    wait_for(lambda: flashes_white(ddp))

    page.locator("#editor").get_by_label("Effect").select_option("torch")
    open_tab(page, "More")
    expect(page.locator("#own-effects")).to_contain_text("not following this one: lamp.")


def test_the_page_draws_a_matrix_as_it_hangs(start, visit):
    """A level meter lights the lower rows of a matrix, wherever its wiring starts."""
    meter = {"name": "vu", "palette": "red", "range_db": 40}
    matrix = {"width": 8, "height": 8, "wiring": "columns", "serpentine": True, "effect": meter}
    page = visit(Served(start, config={"segments": [matrix], "outputs": []}).url, **PHONE)
    box = wait_for(lambda: page.locator("#leds").evaluate(DRAWN_BOX))
    assert box["width"] == pytest.approx(box["height"], abs=3)
    assert box["height"] > 100
    wait_for(lambda: page.locator("#leds").evaluate(DRAWN_BOX)["lower_share"] > 0.6)
