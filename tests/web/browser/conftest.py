import re
import shutil

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

from tests.support import require

OFFLINE = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
# Stands for a reverse proxy's name, which no name server is asked about.
PROXY_NAME = "--host-resolver-rules=MAP home.test 127.0.0.1"
# With no graphics card, drawing takes most of a test's CPU. So the screen is a slow one.
SLOW_SCREEN = "window.requestAnimationFrame = (draw) => setTimeout(draw, 130)"

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    require("chromium")
    with sync_playwright() as playwright:
        words = [*OFFLINE.split(), PROXY_NAME]
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=words)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a page, which must raise no error and load nothing from anywhere else.

    A search for lights never reaches the network. It finds those that are given as `found`.
    """
    pages, errors, addresses = [], [], []

    def visit(url, found=(), **device):
        page = browser.new_page(**device)
        pages.append(page)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: addresses.append(request.url))
        page.route("**/api/lights/search", lambda route: route.fulfill(json={"lights": [*found]}))
        page.add_init_script(SLOW_SCREEN)
        page.goto(url)
        return page

    yield visit
    for page in pages:
        page.close()
    assert errors == []
    assert all(re.match(r"(blob:)?http://(127\.0\.0\.1|home\.test):", it) for it in addresses)


@pytest.fixture
def silence(tmp_path):
    path = tmp_path / "silence.wav"
    soundfile.write(path, np.zeros(8000 * 300), 8000)
    return path
