import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_the_page_opens(start_workshop, open_page):
    running = start_workshop({"cellar.gn": 'createRoom("Cellar", "Damp.")'})
    assert "Damp." in running.say("> look")
    expect(open_page(running).locator("#game-name")).to_have_text("cellar")
