"""Signing in, sleeping and waking, a slow disk, and a reverse proxy."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.support import posix_only, wait_for
from tests.support.browsing import PHONE, button, keep_screenshot, middle_of, radio
from tests.support.page import Served, with_a_disk_that
from tests.support.proxy import free_port, nginx

WEB_DOC = Path(__file__).parents[3] / "docs" / "web.md"
SET_HIDDEN = """isHidden => {
  Object.defineProperty(document, "hidden", { value: isHidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""
# The texts on the screen that lie over one another.
OVERLAPPING_TEXTS = """() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) {
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    const text = walker.currentNode.data.trim();
    for (const box of range.getClientRects()) if (text) texts.push({ text, box });
  }
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  const isCovered = (a) => texts.some((b) => a !== b && overlap(a.box, b.box));
  return texts.filter(isCovered).map((a) => a.text);
}"""


def test_a_phone_signs_in_sees_clipping_and_downloads_what_cannot_be_saved(
    start, visit, tmp_path, monkeypatch
):
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", "a-token-for-tests")
    path, loud = tmp_path / "<b>mine.yaml", tmp_path / "loud.wav"
    path.write_text("# mine\n")
    path.chmod(0o444)
    soundfile.write(loud, np.sign(np.sin(np.arange(8000 * 120) / 5)), 8000)
    served = Served(start, "--sim", "--config", path, "--input", loud)
    page = visit(f"{served.url}#token=one-that-was-replaced", **PHONE)
    expect(page.get_by_label("Token")).to_be_visible()
    keep_screenshot(page, "sign-in")
    page.get_by_label("Token").fill("a-token-for-tests")
    button(page, "Connect").tap()
    expect(page.locator("#trouble")).to_contain_text("Clipping")
    button(page, "Effects").tap()
    radio(page, "torch").tap()
    button(page, "Done").tap()
    button(page, "Save").tap()
    expect(page.get_by_role("alert")).to_contain_text("<b>mine.yaml: It is read-only")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    keep_screenshot(page, "not-saved")
    with page.expect_download() as download:
        button(page, "Download").tap()
    assert download.value.path().read_text() == "# mine\neffect: torch\n"
    assert path.read_text() == "# mine\n"

    # An icon on the home screen gets the address as it stands, and perhaps empty storage.
    app = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (app["errors"], app["manifest"]["display"]) == ([], "kStandalone")
    assert app["manifest"]["startUrl"] == page.url
    icon = page.request.get(app["manifest"]["icons"][0]["url"])
    assert icon.body().startswith(b"\x89PNG")
    page.close()
    expect(radio(visit(app["manifest"]["startUrl"]), "torch")).to_be_checked()


def test_a_sleeping_phone_asks_for_nothing_and_finds_the_show_again(start, visit):
    served = Served(start, "--sim")
    page = visit("about:blank", **PHONE)
    with page.expect_websocket() as opened:
        page.goto(served.url)
    expect(page.locator("body")).not_to_have_class(re.compile("offline"))
    with opened.value.expect_event("close"):
        page.evaluate(SET_HIDDEN, True)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.on("websocket", lambda socket: asked.append(socket.url))
    served.change(effect="rain")
    page.wait_for_timeout(1300)
    assert asked == []
    page.evaluate(SET_HIDDEN, False)
    expect(button(page, "Effects")).to_contain_text("rain")

    assert served.program.stop() == 0
    expect(page.locator("#trouble")).to_contain_text("beatlight does not answer")
    expect(button(page, "Blackout")).to_be_disabled()
    assert page.evaluate(OVERLAPPING_TEXTS) == []
    keep_screenshot(page, "offline")


@posix_only
def test_blackout_works_while_save_waits_for_the_disk(start, visit, ddp, tmp_path):
    os.mkfifo(disk := tmp_path / "disk")  # opening it waits until its other end is opened
    env = with_a_disk_that(tmp_path, f"os.path.exists('{disk}') and open('{disk}').close()")
    served = Served(start, config={"outputs": [ddp.output], "effect": "solid"}, env=env)
    page = visit(served.url, **PHONE)
    radio(page, "forest", "#palettes").tap()
    for _ in range(7):  # which is more than a browser has connections
        page.touchscreen.tap(*middle_of(page.locator("#save")))
    wait_for(lambda: ddp.frames and ddp.frames[-1].any())
    button(page, "Blackout").tap()
    expect(page.locator("#trouble")).to_contain_text("Blackout is on")
    wait_for(lambda: not ddp.frames[-1].any())
    expect(page.locator("#save")).to_have_text("Saving…")
    assert "forest" not in served.program.config_path.read_text()
    with disk.open("r+b", buffering=0):
        disk.unlink()
    expect(page.get_by_role("alert")).to_contain_text("Saved to")
    assert "forest" in served.program.config_path.read_text()


def test_a_proxy_that_passes_no_websocket_is_named_as_the_cause(start, visit, tmp_path):
    port, served = free_port(), Served(start, "--sim")
    with nginx(tmp_path, port, f"location /lights/ {{ proxy_pass {served.url}; }}"):
        page = visit(f"http://home.test:{port}/lights", **PHONE)
        expect(page.locator("#trouble")).to_contain_text("A proxy must pass WebSockets on")
        page.locator("#auto").tap()
        expect(page.get_by_role("alert")).to_contain_text("web.external_url")


@pytest.mark.parametrize(
    "more", ["", "proxy_set_header Host $host; auth_basic on; auth_basic_user_file users;"]
)
def test_the_page_works_under_a_sub_path_of_nginx(start, visit, tmp_path, more):
    port, own_port = free_port(), free_port()
    url = f"http://home.test:{port}/lights/"
    served = Served(start, "--sim", port=own_port, config={"web": {"external_url": url}})
    link = re.search(rf"{url}#token=\S+", served.program.stderr)[0]
    location = re.search(r"```nginx\n(.*?)}\n```", WEB_DOC.read_text(), re.DOTALL)[1]
    (tmp_path / "users").write_text("ann:{PLAIN}secret\n")
    with nginx(tmp_path, port, location.replace("8080", str(own_port)) + more + "}"):
        page = visit(link, http_credentials={"username": "ann", "password": "secret"}, **PHONE)
        expect(page.locator("#lock")).to_have_text(re.compile("Listening|Locked"))
        page.locator("#auto").tap()
        button(page, "Save").tap()
        wait_for(lambda: page.get_by_role("alert").is_visible())
        assert "auto" in served.program.config_path.read_text()
        files = page.evaluate("performance.getEntriesByType('resource').map(it => it.name)")
        assert [it for it in files if not it.startswith(url)] == []
        assert served.program.stop() == 0
        expect(page.locator("#trouble")).to_contain_text("beatlight does not answer")
