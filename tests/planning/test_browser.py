"""The plan's report and each problem's own, in the system's Chromium."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.planning.farms import GEARBOX, NAME

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not (CHROMIUM or os.environ.get("CI")), reason="needs Chromium")]
WIDTHS = {"laptop": 1280, "phone": 375}
RUNS = ("strategy", "brp", "arp", "mbrp", "routes", "next_pm", "logistics", "repair_kit")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@contextmanager
def opened(browser, file, width):
    """The page, offline. Any console message, error, dialog or request beyond the file itself fails the test."""
    page, problems = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("console", lambda message: problems.append(message.text) if message.type in ("error", "warning") else None)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    page.on(
        "request", lambda r: None if r.url == file.as_uri() or r.url.startswith("data:") else problems.append(r.url)
    )
    page.goto(file.as_uri())
    yield page
    page.close()
    assert problems == []


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("folder", [".", *(f"runs/{name}" for name in RUNS)])
def test_a_report_fits_the_screen_and_keeps_text_as_text(browser, planned, folder, device):
    with opened(browser, planned / folder / "report.html", WIDTHS[device]) as page:
        assert NAME in page.locator("h1").inner_text() and page.locator("h1 b, i, img[src=x]").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= WIDTHS[device]
        assert page.evaluate("[...document.querySelectorAll('.scroll')].every(t => t.scrollWidth <= t.clientWidth)")


@pytest.mark.parametrize("device", WIDTHS)
def test_the_front_responds_to_pointer_and_keyboard(browser, planned, device):
    with opened(browser, planned / "report.html", WIDTHS[device]) as page:
        points, panel = page.locator("#front .point[tabindex]"), page.locator("#solution")
        current = page.locator("#front .point[aria-label^='Current practice']")
        current.hover(force=True)
        expect(panel).to_contain_text("Saving 0.0")
        expect(panel).to_contain_text("Availability")
        page.mouse.move(0, 0)
        points.first.focus()
        seen = []
        for _ in range(points.count()):
            seen.append(panel.inner_text())
            page.keyboard.press("Tab")
        assert len({text.splitlines()[0] for text in seen}) == points.count() > 9
        assert any("(recommended)" in text and GEARBOX in text for text in seen)
