"""Takes the picture in the README: python -m tests.web.screenshot"""

from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from tests.support.server import ROOT, running_server
from tests.support.tools import chromium
from tests.web.driver import opened

PICTURE = ROOT / "docs/images/workbench.png"
WIDTH, DENSITY = 1240, 1.5


def main():
    with (
        running_server() as server,
        chromium() as browser,
        opened(browser, server.url, viewport={"width": WIDTH, "height": 1400}, device_scale_factor=DENSITY) as user,
    ):
        user.visit("life-test?example=pumps")
        expect(user.verdict).to_be_visible()
        user.settle()
        user.plan.evaluate("step => step.scrollIntoView()")
        curve = user.plan.locator("img").bounding_box()
        down_to_the_curve = {"x": 0, "y": 0, "width": WIDTH, "height": curve["y"] + curve["height"]}
        picture = Image.open(BytesIO(user.page.screenshot(clip=down_to_the_curve)))
    picture.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(PICTURE, optimize=True)
    print(f"{PICTURE.name}: {PICTURE.stat().st_size // 1000} KB")


if __name__ == "__main__":
    main()
