import shutil
from contextlib import ExitStack

import pytest

from tests.support.workshop import RunningWorkshop


@pytest.fixture
def start_workshop(tmp_path):
    """Call it with a game's files, as names and texts, or with a GAME. Each takes about a second."""
    with ExitStack() as closing:

        def start(game, limits=None):
            if isinstance(game, dict):
                (folder := tmp_path / "cellar").mkdir()
                for name, text in game.items():
                    (folder / name).write_text(text)
                game = folder
            return closing.enter_context(RunningWorkshop(game, limits))

        yield start


@pytest.fixture(scope="package")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_page(browser):
    """Call it with a workshop and Playwright's options. An error in the script or a CSP breach fails the test."""
    faults = []
    with ExitStack() as closing:

        def open_(running, **options):
            context = browser.new_context(**{"viewport": {"width": 1360, "height": 820}} | options)
            closing.callback(context.close)
            page = context.new_page()
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
            page.goto(running.address)
            return page

        yield open_
    assert not faults
