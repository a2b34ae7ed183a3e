"""The chat's panes, in a browser test."""


def pane(page, person="author"):
    return page.get_by_role("region", name=f"Chat as {person}")


def say(pane, text):
    """Returns when the bot has answered."""
    pane.get_by_role("textbox").fill(text)
    with pane.page.expect_response("**/api/chat/messages"):
        pane.get_by_role("textbox").press("Enter")
