"""The More tab, and the page by keyboard."""

from playwright.sync_api import expect

from beatlight.config import load_config, parse_config
from beatlight.effects.arranging import EFFECTS
from tests.support import wait_for
from tests.support.browsing import PHONE, button, open_tab, radio
from tests.support.page import Served


def test_the_keyboard_reaches_every_effect_and_another_page_follows(start, visit):
    served = Served(start, "--sim")
    page = visit(served.url)
    expect(button(page, "Blackout")).to_be_enabled()
    # Past Save and the tabs to Blackout, and past Auto to Effects.
    for key in *["Tab"] * 5, "Enter", "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    for kind in [kind for kind in EFFECTS if kind().name != "auto"][1:]:
        page.keyboard.press("ArrowRight")
        expect(radio(page, kind().name)).to_be_checked()
        expect(page.locator("#effect-settings .field")).to_have_count(
            len(kind.__struct_fields__) - 1
        )
    radio(page, "playlist").click()
    open_tab(page, "More")
    page.get_by_role("checkbox", name="wave").press("Space")
    page.get_by_role("switch", name="Shuffle").press("Space")
    wait_for(lambda: served.get("settings")["settings"]["effect"].get("shuffle"))
    assert len(served.get("settings")["settings"]["effect"]["effects"]) == 4
    assert served.get("settings")["settings"]["blackout"]
    served.change(latency_ms=40)
    expect(page.get_by_role("slider", name="Latency")).to_have_value("40")
    bank = page.locator("#bank").evaluate("canvas => canvas.toDataURL()")
    wait_for(lambda: page.locator("#bank").evaluate("canvas => canvas.toDataURL()") != bank)


def test_a_phone_sets_the_rig_up_and_a_playlist_keeps_its_palettes(start, visit, mic, ddp):
    config = f"""outputs: [{{type: ddp, port: {ddp.port}}}]
effect: {{name: playlist, effects: [wave, {{name: ripple, palette: ice}}]}}
"""
    served = Served(start, "--input", "default", config=config)
    page = visit(served.url, **PHONE)
    open_tab(page, "More")
    ripple = page.get_by_role("checkbox", name="ripple")
    ripple.tap()
    wait_for(lambda: len(served.get("settings")["settings"]["effect"]["effects"]) == 1)
    page.reload()
    open_tab(page, "More")
    ripple.tap()
    for nudge in "+5", "+5", "\N{MINUS SIGN}1":
        button(page, nudge).tap()
    page.get_by_label("Length").fill("24")
    page.get_by_label("Length").blur()
    page.get_by_label("Colour order").select_option("GRBW")
    wait_for(lambda: ddp.frames[-1].shape == (24, 4))
    page.get_by_label("With no music").select_option("off")
    expect(page.get_by_label("Microphone").locator("option")).to_have_count(3)
    page.get_by_label("Microphone").select_option("system")
    expect(page.locator("#rig")).to_contain_text("listening to the computer's own sound")
    button(page, "Save").tap()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    saved = load_config(served.program.config_path)
    assert (saved.latency_ms, saved.idle.name, saved.audio.device) == (9, "off", "system")
    assert (saved.strip.leds, saved.strip.order) == (24, "GRBW")
    assert saved.effect == parse_config(config).effect


def test_a_setting_with_a_few_values_gets_a_button_for_each(start, visit):
    served = Served(start, "--sim", config={"effect": "auto"})
    page = visit(served.url)
    open_tab(page, "More")
    expect(radio(page, "normal", "#effect-settings")).to_be_checked()
    radio(page, "calm", "#effect-settings").click()
    wait_for(lambda: served.get("settings")["settings"]["effect"]["mood"] == "calm")
