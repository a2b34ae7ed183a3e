import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

CELLAR = 'let cellar = createRoom("Cellar", "Damp 😀.")\n\nnoun("lamp").portable()\n\n'


def text_of(page, name):
    return page.get_by_role("textbox", name=name)


def test_a_mistake_is_marked_mended_and_played(start_workshop, open_page):
    running = start_workshop({"1.gn": CELLAR, "2.gn": "# 😀 <b>\ncellar.nuon()"})
    page = open_page(running)
    expect(page.locator("#editor .problem")).to_contain_text("2.gn:2:8 a Room has no method nuon")
    page.keyboard.press("F8")
    expect(text_of(page, "2.gn")).to_be_focused()
    expect(page.locator(".code-error")).to_have_text("nuon")
    expect(page.locator(".code-comment")).to_have_text("# 😀 <b>")

    page.keyboard.press("Shift+End")
    page.keyboard.type('noun("rope").porta')
    expect(page.get_by_role("option").first).to_contain_text("portable(")
    page.keyboard.press("Enter")
    expect(text_of(page, "2.gn")).to_have_value('# 😀 <b>\ncellar.noun("rope").portable()')
    expect(page.locator("#editor .state")).to_have_text("No problems")
    page.keyboard.press("Control+s")
    expect(page.locator("#editor .answer")).to_contain_text("Saved.")
    assert "You take the rope" in running.say("> take rope")

    text_of(page, "2.gn").fill('noun("rope").portable().setDescription("Frayed.")')
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#editor .answer")).to_contain_text("Replaced the whole source")
    assert "Frayed." in running.say("> x rope") and "ROPE" in running.say("> inventory")


def test_indenting_can_be_undone_and_does_not_trap_the_keyboard(start_workshop, open_page):
    page = open_page(start_workshop({"a.wckt": ""}))
    text = text_of(page, "a.wckt")
    text.focus()
    page.keyboard.press("Tab")
    expect(text).not_to_be_focused()
    text.focus()
    page.keyboard.type("a {\nb\nc")
    expect(text).to_have_value("a {\n  b\n  c")
    page.keyboard.press("Shift+Tab")
    expect(text).to_have_value("a {\n  b\nc")
    page.keyboard.press("Control+z")
    expect(text).to_have_value("a {\n  b\n  c")
    page.keyboard.press("Control+a")
    page.keyboard.press("Tab")
    expect(text).to_have_value("  a {\n    b\n    c")
    assert page.locator(".code-layer > div").all_text_contents() == ["  a {", "    b", "    c"]
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(text).not_to_be_focused()


def test_neither_editor_loses_a_change(start_workshop, open_page):
    running = start_workshop({"a.gn": CELLAR})
    page, file = open_page(running), running.folder / "a.gn"
    page.on("dialog", lambda dialog: dialog.accept())
    text = text_of(page, "a.gn")
    text.fill(CELLAR + "# mine")
    file.write_text(CELLAR.replace("Damp", "Dry"))
    expect(text).to_have_value(both := CELLAR.replace("Damp", "Dry") + "# mine")
    page.reload()
    expect(text).to_have_value(both)

    file.write_text(theirs := CELLAR + "# theirs")
    expect(page.locator("#editor .problem")).to_contain_text("both changed these lines")
    assert "# mine\n=======\n# theirs" in text.input_value()
    page.keyboard.press("Control+s")
    expect(page.locator("#editor .answer")).to_contain_text("Not saved")
    assert file.read_text() == theirs
    text.fill(CELLAR + "# ours")
    page.keyboard.press("Control+s")
    running.until(lambda: file.read_text() == CELLAR + "# ours")


def test_an_empty_folder_starts_from_a_template_and_takes_more_files(start_workshop, open_page):
    running = start_workshop({})
    page = open_page(running)
    page.get_by_role("button", name="Create", exact=True).click()
    expect(page.get_by_role("tab", name="my-game.gn")).to_be_visible()
    running.until(lambda: "Garden" in running.text_in("play"))
    page.get_by_role("button", name="Add a file").click()
    page.keyboard.type("woods\n")
    expect(text_of(page, "woods.gn")).to_be_focused()
    assert (running.folder / "woods.gn").exists()
