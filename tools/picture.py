"""Writes the README's picture, the top of the brief in A1_invest's report: python tools/picture.py

It needs Chromium or Chrome on the PATH.
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import cgemig

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "report.png"
MARGIN = 20  # pixels
COLOURS = 256  # a palette keeps the file small
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


def photograph(report: Path, program: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(report.as_uri())
        page.wait_for_selector(".js-plotly-plot .main-svg")
        box = page.locator("#brief .key-figures").last.bounding_box()
        clip = {"x": box["x"] - MARGIN, "y": 0}
        clip |= {
            "width": box["width"] + 2 * MARGIN,
            "height": box["y"] + box["height"] + MARGIN / 2,
        }
        shot = page.screenshot(clip=clip, full_page=True)
        browser.close()
    Image.open(io.BytesIO(shot)).quantize(COLOURS).save(PICTURE, optimize=True)


if __name__ == "__main__":
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        sys.exit("Neither Chromium nor Chrome is on the PATH.")
    with tempfile.TemporaryDirectory() as folder:
        cgemig.load("A1_invest").run().write(folder)
        photograph(Path(folder) / "A1_invest" / "report.html", program)
