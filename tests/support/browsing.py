"""Ways to find and use the page's controls in a browser."""

import os
from pathlib import Path

# A small phone, less what its browser's own bars take.
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
TWO_MORE_PICTURES = """async () => {
  const { onPicture } = await import("./static/connection/live.js");
  let count = 0;
  await new Promise((resolve) => onPicture(() => ++count === 2 && resolve()));
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def radio(page, name, among="#effect-picker"):
    return page.locator(among).get_by_role("radio", name=name, exact=True)


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def wait_until_drawn(page):
    page.evaluate(TWO_MORE_PICTURES)


def middle_of(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag_with_a_finger(page, start, end):
    """Sends the touches that a screen would, so the browser may take them for scrolling."""
    screen = page.context.new_cdp_session(page)
    for kind, share in ("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1):
        x, y = (first + share * (last - first) for first, last in zip(start, end, strict=True))
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    screen.detach()


def keep_screenshot(page, name):
    """Writes a picture into the folder that SCREENSHOTS names, if it names one."""
    if "SCREENSHOTS" in os.environ:
        page.screenshot(path=Path(os.environ["SCREENSHOTS"], f"{name}.png"))
