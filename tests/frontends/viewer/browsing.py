"""The viewer's page in Chromium, as a user sees it."""

import base64
import os
import re
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.frontends.viewer.serving import PATIENCE, pixels_of, wait_until

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=PATIENCE * 1000)


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        give_up = pytest.fail if os.environ.get("CODO_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up("the viewer's browser tests need chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


class Viewer:
    def __init__(self, page, path):
        self.page, self.path = page, path

    def __getitem__(self, name):
        return self.page.locator(f"#{name}")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def choose(self, mode):
        self.page.get_by_role("radio", name=mode).check()

    def settle(self, state="live"):
        expect(self["status"]).to_have_attribute("data-state", state)
        self.next_frame()

    def next_frame(self):
        self.page.evaluate("new Promise(requestAnimationFrame)")

    def until(self, condition):
        wait_until(condition, lambda seconds: self.page.wait_for_timeout(1000 * seconds))

    @property
    def command(self):
        return self["command"].text_content()

    @property
    def view(self):
        return tuple(map(float, re.search(r"--view=(\S+)", self.command)[1].split(",")))

    @property
    def size(self):
        return tuple(map(int, re.search(r"--size (\d+)x(\d+)", self.command).groups()))

    def pixel_of(self, x, y):
        """From the picture's top left corner."""
        (left, bottom, right, top), (width, height) = self.view, self.size
        return (x - left) / (right - left) * width, (top - y) / (top - bottom) * height

    def on_screen(self, x, y):
        box, (across, down) = self["stage"].bounding_box(), self.pixel_of(x, y)
        return box["x"] + across, box["y"] + down

    def pixels(self, canvas="picture"):
        address = self[canvas].evaluate("canvas => canvas.toDataURL()")
        return pixels_of(base64.b64decode(address.partition(",")[2]))

    def overlay_at(self, x, y):
        """The overlay's colour and opacity at a point of the plane."""
        self.next_frame()
        script = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
        return np.array(self["overlay"].evaluate(script, self.pixel_of(x, y)))

    def point_in(self, name):
        return [float(each) for each in self[name].text_content().strip("()").replace("−", "-").split(",")]
