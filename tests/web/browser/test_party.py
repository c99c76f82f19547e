"""The first screen, on a phone."""

import re
import time

import numpy as np
from playwright.sync_api import expect

from beatlight.config import load_config
from beatlight.effects.arranging import EFFECTS
from tests.support import wait_for
from tests.support.browsing import (
    PHONE,
    button,
    drag_with_a_finger,
    keep_screenshot,
    middle_of,
    open_tab,
    radio,
)
from tests.support.page import Served

# Whether a finger can hit the element as the screen stands, with nothing scrolled.
IS_IN_REACH = """element => {
  const { left, top, right, bottom, width, height } = element.getBoundingClientRect();
  const isOnTop = (y) => element.contains(document.elementFromPoint(left + width / 2, y));
  const main = document.querySelector("main");
  return left >= 0 && right <= innerWidth && width >= 40 && height >= 40
    && isOnTop(top + 2) && isOnTop(bottom - 2) && main.scrollHeight <= main.clientHeight;
}"""
# Stamped 0.6 s apart, however busy the machine is.
TAPS_THAT_ARRIVE_TOGETHER = """() => {
  const now = performance.now();
  for (const ago of [1800, 1200, 600, 0]) {
    const event = new PointerEvent("pointerdown");
    Object.defineProperty(event, "timeStamp", { value: now - ago });
    document.getElementById("tap").dispatchEvent(event);
  }
}"""
MEAN_COLOUR = """canvas => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const sum = (channel) => data.reduce((all, byte, at) => all + (at % 4 === channel) * byte, 0);
  return [0, 1, 2].map((channel) => (4 * sum(channel)) / data.length);
}"""


def touch(page, control):
    """Unlike Playwright's own `tap`, this does not scroll to the control first."""
    assert control.evaluate(IS_IN_REACH), control
    page.touchscreen.tap(*middle_of(control))


def test_each_job_of_the_first_screen_is_done_without_scrolling(start, visit, ddp):
    presets = [{"name": "Dinner", "effect": "glow"}]
    served = Served(start, config={"outputs": [ddp.output], "presets": presets})
    page = visit(served.url, **PHONE)

    def wait_for_effect(**keys):
        wait_for(lambda: keys.items() <= served.get("settings")["settings"]["effect"].items())

    expect(page.locator("#lock")).to_have_text("Locked")
    expect(page.locator("#bpm")).to_have_text(re.compile(r"1[23]\d\.\d"))
    touch(page, page.locator("#auto"))
    wait_for_effect(name="auto", mood="normal")
    for mood in "Calm", "Wild":
        touch(page, radio(page, mood, "#moods"))
        wait_for_effect(name="auto", mood=mood.lower())
    assert all(it.evaluate(IS_IN_REACH) for it in page.locator("#palettes input").all())
    touch(page, radio(page, "forest", "#palettes"))
    wait_for_effect(name="auto", mood="wild", palette="forest")
    keep_screenshot(page, "party")

    touch(page, button(page, "Effects"))
    tiles = page.locator("#effect-picker input").all()
    assert len(tiles) == len(EFFECTS) - 1  # Auto has its own button
    assert all(tile.evaluate(IS_IN_REACH) for tile in tiles)
    picture = page.locator('#effect-picker [data-effect="pulse"]')
    colours = []
    wait_for(lambda: colours.append(picture.evaluate(MEAN_COLOUR)) or colours[-1][1] > 60)
    assert np.argmax(colours[-1]) == 1  # in the forest's green
    wait_for(lambda: picture.evaluate(MEAN_COLOUR)[1] < 0.6 * colours[-1][1])  # and it moves
    touch(page, radio(page, "solid"))
    wait_for_effect(name="solid", palette="forest")
    keep_screenshot(page, "effects")
    touch(page, button(page, "Done"))

    dimmer = page.locator("#dimmer")
    assert dimmer.evaluate(IS_IN_REACH)
    x, y = middle_of(dimmer)
    drag_with_a_finger(page, (x + 100, y), (x - 102, y))  # it need not start at the bar's edge
    expect(page.locator("#brightness-text")).to_have_text("20%")
    wait_for(lambda: 45 < ddp.frames[-1].max() <= 51)

    touch(page, button(page, "Blackout"))
    wait_for(lambda: not ddp.frames[-1].any())
    expect(button(page, "Blackout")).to_have_attribute("aria-pressed", "true")
    touch(page, button(page, "Blackout"))
    wait_for(lambda: ddp.frames[-1].any())

    with page.expect_response("**/api/beat/tap") as tapped:
        touch(page, button(page, "Tap"))
    assert tapped.value.ok
    touch(page, button(page, "Dinner"))
    wait_for_effect(name="glow")
    touch(page, radio(page, "Wild", "#moods"))  # which starts Auto again
    wait_for_effect(name="auto", mood="wild")

    place = button(page, "Blackout").bounding_box()
    open_tab(page, "More")
    page.get_by_label("Colour order").scroll_into_view_if_needed()
    assert button(page, "Blackout").bounding_box() == place


def test_the_first_screen_fits_other_screens_too(start, visit):
    page = visit(Served(start, "--sim").url, **PHONE)
    expect(button(page, "Blackout")).to_be_enabled()
    controls = page.locator("#auto, #moods input, #palettes input, #dimmer, #tap, #blackout")
    # A phone with its browser's bars showing, one on its side, a tablet and a laptop.
    for width, height in (360, 520), (800, 360), (768, 1024), (1280, 640):
        page.set_viewport_size({"width": width, "height": height})
        assert controls.evaluate_all(f"all => all.every({IS_IN_REACH})"), (width, height)
        keep_screenshot(page, f"party-{width}x{height}")


def test_a_phone_on_a_slow_network_taps_a_tempo_and_keeps_a_preset(start, visit, silence):
    served = Served(start, "--sim", "--input", silence, config="# mine\n")
    page = visit(served.url, **PHONE)
    expect(page.locator("#trouble")).to_have_text("Nothing is playing.")
    page.evaluate(TAPS_THAT_ARRIVE_TOGETHER)
    expect(page.locator("#lock")).to_have_text("Tapped")
    expect(page.locator("#bpm")).to_have_text(re.compile(r"99\.|10[01]\."))
    assert button(page, "Follow the music").evaluate(IS_IN_REACH)
    open_tab(page, "More")
    expect(page.locator("#section")).to_have_text("Groove")
    for name in "Half speed", "Hold", "Follow the music":
        button(page, name).tap()
        expect(button(page, name)).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#lock")).to_have_text("Listening")
    button(page, "Hold").tap()
    expect(page.get_by_role("alert")).to_contain_text("no beat yet")

    name = "<i>Dîner</i>"
    page.get_by_label("Keep this look").fill(name)
    button(page, "Store").tap()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    assert load_config(served.program.config_path).presets[0].name == name
    open_tab(page, "Party")
    expect(button(page, name)).to_have_attribute("aria-pressed", "true")
    button(page, "Next look").tap()
    expect(button(page, "Effects")).to_contain_text("pulse")
    button(page, name).tap()
    expect(button(page, "Effects")).to_contain_text("wave")
    open_tab(page, "More")
    page.get_by_label("Keep this look").fill(name)
    button(page, "Delete").tap()
    expect(page.locator("#presets button")).to_have_count(0)


def test_own_colours_are_saved_and_the_page_follows_a_restart(start, ddp, visit):
    def is_pulsing_in_green():
        """The whole strip alike but for the dither, in green alone, and up to a fifth of full."""
        _, frames = ddp.since(time.monotonic() - 1.5)
        if not len(frames) or frames[..., ::2].any() or np.ptp(frames, axis=1).max() > 1:
            return False
        return frames[..., 1].min() < 10 < 35 < frames.max() <= 51

    config = f"# my shelf\noutputs:\n  - {{type: ddp, port: {ddp.port}}}  # the controller\n"
    served = Served(start, config=config)
    page = visit(served.url)
    brightness = page.get_by_role("slider", name="Brightness")
    radio(page, "pulse").click()
    radio(page, "Own", "#palettes").click()
    button(page, "Remove the last colour").click()
    page.get_by_label("Colour 1", exact=True).fill("#00ff00")
    brightness.fill("0.2")
    wait_for(is_pulsing_in_green, 30)

    button(page, "Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    path = served.program.config_path
    assert path.read_text().startswith(config)
    brightness.fill("0.9")  # not saved
    assert served.program.stop() == 0
    expect(page.locator("#lock")).to_have_text("Reconnecting")

    Served(start, "--config", path, port=served.port)
    expect(brightness).to_have_value("0.2")
    expect(radio(page, "pulse")).to_be_checked()
    wait_for(is_pulsing_in_green, 30)
