"""The page's shell and its chat, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.panes import pane, say
from tests.support.workshop import RunningWorkshop

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)><b id=bold>hello</b>"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    (file := tmp_path_factory.mktemp("page") / "cellar.gn").write_text(f'createRoom("Cellar", "{MARKUP}")')
    with RunningWorkshop(file) as running:
        yield running


def test_what_a_game_or_a_player_says_stays_text_also_after_a_reload(running, open_page):
    page = open_page(running)
    say(pane(page), f"{MARKUP}!")
    page.reload()
    expect(pane(page).get_by_role("article").nth(1)).to_contain_text(MARKUP)
    expect(pane(page).get_by_role("article").last).to_contain_text(f"{MARKUP}!")
    assert not page.locator("#bold, img[src=x]").count() and "token" not in page.url


def test_a_library_game_is_played_against_a_bot_and_its_turn_changes_in_place(running, open_page):
    author = pane(open_page(running))
    author.get_by_role("button", name="#library").click()
    author.get_by_role("button", name="Play connect-four").click()
    author.get_by_role("button", name="Add bot").click()
    author.get_by_role("button", name="drop 4").click()
    turn = author.get_by_role("article").filter(has_text="(red): drop 4")
    expect(turn).to_contain_text("bot (yellow): drop")
    expect(turn.get_by_role("img", name="Move 2")).not_to_have_js_property("naturalWidth", 0)
    expect(author.get_by_role("button", name="drop 1")).to_have_count(1)


def test_many_choices_are_a_menu_and_a_refused_press_is_seen_by_one_person(running, open_page):
    page = open_page(running)
    author = pane(page)
    say(author, "adventure start hex with @ann")
    expect(author.get_by_role("button", name="Back to #play")).to_be_visible()
    page.get_by_role("button", name="Add a person").click()
    ann = pane(page, "ann")
    ann.get_by_role("button", name="Choose").click()
    expect(ann).to_contain_text("Only visible to you")
    author.get_by_role("combobox", name="choices").select_option(index=3)
    author.get_by_role("button", name="Choose").click()
    expect(ann.get_by_role("img", name="Move 1")).to_be_visible()
    expect(author).not_to_contain_text("Only visible to you")
    page.reload()
    ann.get_by_role("button", name="Back to #play").click()
    expect(ann.get_by_role("button", name="replies")).to_be_visible()


def test_the_keyboard_alone_on_a_phone_in_the_dark(running, open_page):
    page = open_page(running, viewport={"width": 360, "height": 700}, color_scheme="dark")
    field = pane(page).get_by_role("textbox")
    expect(field).to_be_visible()
    expect(page.locator("#editor")).to_be_hidden()
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 26)")
    for key in "123":
        page.keyboard.press(f"Alt+Shift+{key}")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.keyboard.type("hello @au")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(pane(page).get_by_role("article").last).to_contain_text("hello @author")
    page.keyboard.press("ArrowUp")
    expect(field).to_have_value("hello @author ")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("```1 +\n2")
    expect(field).to_have_value("```1 +\n2")
    field.fill("inventory")
    page.keyboard.press("Enter")
    expect(pane(page).get_by_role("status")).to_contain_text("That was talk")
    pane(page).get_by_role("button", name="Send it as a move").press("Enter")
    expect(pane(page).get_by_role("log")).to_contain_text("> inventory")
    pane(page).get_by_role("button", name="New channel").press("Enter")
    page.keyboard.type("Side Room\n")
    expect(field).to_have_accessible_name("Message in #side-room")
    expect(field).to_be_focused()
