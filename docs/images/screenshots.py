"""Takes the pictures of the page again. It needs Chromium, and the project's `dev` extra.

python docs/images/screenshots.py
"""

import io
import re
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image, ImageStat
from playwright.sync_api import sync_playwright

HERE = Path(__file__).parent
SHOW = "run --sim --input demo --effect auto --web 0 --config room.yaml"
PHONE, LAPTOP = {"width": 360, "height": 640}, {"width": 1280, "height": 680}
TRIES, GAP_PX = 8, 32


def brightest_screenshot(page):
    """Returns the brightest of several screenshots, since the lights are dark between beats."""
    page.wait_for_function("() => document.getElementById('lock').textContent === 'Locked'")
    page.wait_for_timeout(6000)  # for the effects' small pictures
    shots = [Image.open(io.BytesIO(page.screenshot())).convert("RGB") for _ in range(TRIES)]
    return max(shots, key=lambda shot: sum(ImageStat.Stat(shot).mean))


def side_by_side(shots):
    width, height = shots[0].size
    sheet = Image.new("RGB", (len(shots) * (width + GAP_PX) - GAP_PX, height), "#808080")
    for index, shot in enumerate(shots):
        sheet.paste(shot, (index * (width + GAP_PX), 0))
    return sheet


def take_pictures(browser, link):
    phone = browser.new_page(viewport=PHONE, device_scale_factor=1.5)
    phone.goto(link)
    shots = []
    for control in "#auto", "#choose-effect", "[aria-controls=room]":
        phone.click(control)
        phone.mouse.move(0, 0)
        shots.append(brightest_screenshot(phone))
    side_by_side(shots).save(HERE / "phone.png", optimize=True)
    phone.close()
    laptop = browser.new_page(viewport=LAPTOP)
    laptop.goto(link)
    laptop.click("#effect-picker [value=plasma]")
    brightest_screenshot(laptop).save(HERE / "page.png", optimize=True)


def main():
    command = [Path(sys.executable).with_name("beatlight"), *SHOW.split()]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=HERE, text=True, **streams) as show:
        try:
            link = re.search(r"http://\S+", show.stderr.readline())[0]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                take_pictures(browser, link)
        finally:
            show.terminate()


if __name__ == "__main__":
    main()
