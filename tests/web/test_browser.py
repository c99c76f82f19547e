"""The page in a real Chromium, against the installed command."""

import re
import shutil
import time

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

from beatlight.config import load_config, parse_config
from beatlight.effects.arranging import EFFECTS
from tests.support import require, wait_for
from tests.support.page import Served

OFFLINE = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
BRIGHTEST_PLACE = """canvas => {
  const row = canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 1).data;
  const reds = row.filter((_, index) => index % 4 === 0);
  return Math.max(...reds) > 200 ? reds.indexOf(Math.max(...reds)) / canvas.width : null;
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
LIT_BOX = """canvas => {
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

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    require("chromium")
    with sync_playwright() as playwright:
        path = shutil.which("chromium")
        chromium = playwright.chromium.launch(executable_path=path, args=OFFLINE.split())
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a page, which must raise no error and load nothing from anywhere else."""
    pages, errors, addresses = [], [], []

    def visit(url, **device):
        pages.append(browser.new_page(**device))
        pages[-1].on("pageerror", lambda error: errors.append(error))
        pages[-1].on("request", lambda request: addresses.append(request.url))
        pages[-1].goto(url)
        return pages[-1]

    yield visit
    for page in pages:
        page.close()
    assert errors == []
    assert all(re.match(r"(blob:)?http://127\.0\.0\.1:", address) for address in addresses)


def radio(page, name, among="#effects"):
    return page.locator(among).get_by_role("radio", name=name, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def wait_for_green_pulses(ddp, peak):
    """The whole strip alike but for the dither, in green alone, and up to the peak."""

    def is_pulsing():
        _, frames = ddp.since(time.monotonic() - 1.5)
        if not len(frames) or frames[..., ::2].any() or np.ptp(frames, axis=1).max() > 1:
            return False
        return frames[..., 1].min() < 0.2 * peak < 0.7 * peak < frames.max() <= peak

    wait_for(is_pulsing, 30)


def test_watch_tune_save_and_restart(start, ddp, visit):
    config = f"# my shelf\noutputs:\n  - {{type: ddp, port: {ddp.port}}}  # the controller\n"
    served = Served(start, config=config)
    page = visit(served.url)
    expect(page.locator("#lock")).to_have_text("Locked")
    expect(page.locator("#bpm")).to_have_text(re.compile(r"12[34]\.\d"))
    for low, high in (0, 0.35), (0.65, 1):
        wait_for(
            lambda: low < (page.locator("#strip").evaluate(BRIGHTEST_PLACE) or 0) < high  # noqa: B023
        )
    bank = page.locator("#bank").evaluate("canvas => canvas.toDataURL()")
    wait_for(lambda: page.locator("#bank").evaluate("canvas => canvas.toDataURL()") != bank)

    radio(page, "pulse").click()
    radio(page, "own", "#palettes").click()
    page.get_by_role("button", name="Remove the last colour").click()
    page.get_by_label("Colour 1", exact=True).fill("#00ff00")
    page.get_by_role("slider", name="Brightness").fill("0.2")
    wait_for_green_pulses(ddp, peak=51)

    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    path = served.program.config_path
    assert path.read_text().startswith(config)
    page.get_by_role("slider", name="Brightness").fill("0.9")  # not saved
    assert served.program.stop() == 0
    expect(page.locator("#lock")).to_have_text("Reconnecting")

    Served(start, "--config", path, port=served.port)
    expect(page.locator("#lock")).to_have_text("Locked")
    expect(page.get_by_role("slider", name="Brightness")).to_have_value("0.2")
    expect(radio(page, "pulse")).to_be_checked()
    wait_for_green_pulses(ddp, peak=51)


def test_the_keyboard_reaches_every_effect_and_another_page_follows(start, visit):
    served = Served(start, "--sim")
    page = visit(served.url)
    expect(page.get_by_role("button", name="Blackout")).to_be_enabled()
    for key in "Tab", "Enter", *["Tab"] * 11:  # past Save, the beat, the brightness and Next look
        page.keyboard.press(key)
    for kind in list(EFFECTS)[1:]:
        page.keyboard.press("ArrowRight")
        expect(radio(page, kind().name)).to_be_checked()
        expect(page.locator("#effect-settings .field")).to_have_count(
            len(kind.__struct_fields__) - 1
        )
    radio(page, "playlist").click()
    for key in "Tab", "Space":  # takes wave out of the playlist
        page.keyboard.press(key)
    page.get_by_role("switch", name="Shuffle").press("Space")
    wait_for(lambda: served.get("settings")["settings"]["effect"].get("shuffle"))
    assert len(served.get("settings")["settings"]["effect"]["effects"]) == 4
    assert served.get("settings")["settings"]["blackout"]
    served.change(latency_ms=40)
    expect(page.get_by_role("slider", name="Latency")).to_have_value("40")


def test_a_phone_signs_in_sees_clipping_and_downloads_what_cannot_be_saved(
    start, visit, tmp_path, monkeypatch
):
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", "a-token-for-tests")
    path, loud = tmp_path / "<b>mine.yaml", tmp_path / "loud.wav"
    path.write_text("# mine\n")
    path.chmod(0o444)
    soundfile.write(loud, np.sign(np.sin(np.arange(8000 * 120) / 5)), 8000)
    served = Served(start, "--sim", "--config", path, "--input", loud)
    page = visit(served.url, **PHONE)
    page.get_by_label("Token").fill("a-token-for-tests")
    page.get_by_role("button", name="Connect").tap()
    expect(page.locator("#input-warning")).to_contain_text("Clipping")
    radio(page, "torch").tap()
    page.get_by_role("button", name="Save").tap()
    expect(page.get_by_role("alert")).to_contain_text("<b>mine.yaml: It is read-only")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").tap()
    assert download.value.path().read_text() == "# mine\neffect: torch\n"
    assert path.read_text() == "# mine\n"
    page.close()

    by_link = visit(f"{served.url}#token=a-token-for-tests")
    expect(radio(by_link, "torch")).to_be_checked()
    assert by_link.url == served.url


def test_the_page_draws_a_matrix_as_it_hangs(start, visit):
    """A level meter lights the lower rows of a matrix, wherever its wiring starts."""
    meter = {"name": "vu", "palette": "red", "range_db": 40}
    matrix = {"width": 8, "height": 8, "wiring": "columns", "serpentine": True, "effect": meter}
    page = visit(Served(start, config={"segments": [matrix], "outputs": []}).url)
    box = wait_for(lambda: page.locator("#strip").evaluate(LIT_BOX))
    assert box["width"] == pytest.approx(box["height"], abs=3)
    assert box["height"] > 100
    wait_for(lambda: page.locator("#strip").evaluate(LIT_BOX)["lower_share"] > 0.6)


def test_a_phones_first_screen_has_what_is_needed_and_says_what_is_wrong(
    start, visit, wled, tmp_path
):
    wled.switch_off()
    soundfile.write(silence := tmp_path / "silence.wav", np.zeros(8000 * 120), 8000)
    config = {
        "outputs": [{"type": "wled", "http_port": wled.port}],
        "segments": [{"leds": 30}, {"leds": 30, "effect": "vu"}],
    }
    page = visit(Served(start, "--input", silence, config=config).url, **PHONE)
    expect(page.locator("#why-idle")).to_have_text("Nothing is playing.")
    expect(page.locator("#failing")).to_contain_text(
        "WLED at 127.0.0.1 is failing: Connection refused"
    )
    expect(page.locator("#own-effects")).to_contain_text("Segment 2 has its own effect")
    needed = [button(page, name) for name in ("Blackout", "Save", "Tap", "Automatic", "Next look")]
    for control in *needed, page.get_by_role("slider", name="Brightness"):
        box = control.bounding_box()
        assert box["y"] + box["height"] < 640  # what a browser's own bars leave
    assert page.locator("#effects").bounding_box()["height"] < 320


def test_a_phone_on_a_slow_network_taps_a_tempo_and_keeps_a_preset(start, visit, tmp_path):
    soundfile.write(silence := tmp_path / "silence.wav", np.zeros(8000 * 120), 8000)
    served = Served(start, "--sim", "--input", silence, config="# mine\n")
    page = visit(served.url, **PHONE)
    expect(page.locator("#why-idle")).not_to_be_empty()
    button(page, "Hold").tap()
    expect(page.get_by_role("alert")).to_contain_text("no beat yet")
    page.evaluate(TAPS_THAT_ARRIVE_TOGETHER)
    expect(page.locator("#lock")).to_have_text("Tapped")
    expect(page.locator("#bpm")).to_have_text(re.compile(r"99\.|10[01]\."))
    expect(page.locator("#section")).to_have_text("Groove")
    for name in "Half speed", "Hold", "Automatic":
        button(page, name).tap()
        expect(button(page, name)).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#lock")).to_have_text("Listening")

    name = "<i>Dîner</i>"
    page.get_by_label("Keep this look").fill(name)
    button(page, "Store").tap()
    expect(button(page, name)).to_have_attribute("aria-pressed", "true")
    assert load_config(served.program.config_path).presets[0].name == name
    button(page, "Next look").tap()
    expect(radio(page, "pulse")).to_be_checked()
    button(page, name).tap()
    expect(radio(page, "wave")).to_be_checked()
    page.get_by_label("Keep this look").fill(name)
    button(page, "Delete").tap()
    expect(button(page, name)).to_have_count(0)


def test_a_phone_sets_the_rig_up_and_a_playlist_keeps_its_palettes(start, visit, mic, ddp):
    config = f"""outputs: [{{type: ddp, port: {ddp.port}}}]
effect: {{name: playlist, effects: [wave, {{name: ripple, palette: ice}}]}}
"""
    served = Served(start, "--input", "default", config=config)
    page = visit(served.url, **PHONE)
    ripple = page.get_by_role("checkbox", name="ripple")
    ripple.tap()
    wait_for(lambda: len(served.get("settings")["settings"]["effect"]["effects"]) == 1)
    page.reload()
    ripple.tap()
    for nudge in "+5", "+5", "\N{MINUS SIGN}1":
        page.get_by_role("button", name=nudge, exact=True).tap()
    page.get_by_label("Length").fill("24")
    page.get_by_label("Length").blur()
    page.get_by_label("Colour order").select_option("GRBW")
    wait_for(lambda: ddp.frames[-1].shape == (24, 4))
    page.get_by_label("With no music").select_option("off")
    expect(page.get_by_label("Microphone").locator("option")).to_have_count(3)
    page.get_by_label("Microphone").select_option("system")
    expect(page.locator("#rig")).to_contain_text("listening to the computer's own sound")
    page.get_by_role("button", name="Save").tap()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    saved = load_config(served.program.config_path)
    assert (saved.latency_ms, saved.idle.name, saved.audio.device) == (9, "off", "system")
    assert (saved.strip.leds, saved.strip.order) == (24, "GRBW")
    assert saved.effect == parse_config(config).effect


def test_a_setting_with_a_few_values_gets_a_button_for_each(start, visit):
    served = Served(start, "--sim")
    schema = served.get("schema")
    schema["effects"]["wave"]["properties"]["travel_beats"] = {"enum": [1, 2]}
    page = visit("about:blank")
    page.route("**/api/schema", lambda route: route.fulfill(json=schema))
    page.goto(served.url)
    expect(radio(page, "1", "#effect-settings")).to_be_checked()
    radio(page, "2", "#effect-settings").click()
    wait_for(lambda: served.get("settings")["settings"]["effect"]["travel_beats"] == 2)
