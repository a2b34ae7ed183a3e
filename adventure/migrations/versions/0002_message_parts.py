"""A queued message names its workspace and has its mentions as parts, and a queued post's choices are its buttons."""

import json
import re
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    """Rewrite what is still waiting in the inbox and the outbox. The tables stay as they are."""
    connection = op.get_bind()
    for row in connection.execute(sa.text("SELECT id, workspace, message FROM inbox WHERE message IS NOT NULL")).all():
        message = json.loads(row.message)
        message["workspace"] = row.workspace
        message["parts"] = _parts(message.pop("text"), message.pop("mentioned"))
        change = sa.text("UPDATE inbox SET message = :message WHERE id = :id")
        connection.execute(change, {"message": json.dumps(message), "id": row.id})
    for row in connection.execute(sa.text("SELECT id, post FROM outbox")).all():
        post = json.loads(row.post)
        post["buttons"] = post.pop("choices")
        change = sa.text("UPDATE outbox SET post = :post WHERE id = :id")
        connection.execute(change, {"post": json.dumps(post), "id": row.id})


def _parts(text: str, mentioned: list[dict[str, str]]) -> list[Any]:
    people = {f"<@{person['id']}>": person for person in mentioned}
    return [people.get(piece, piece) for piece in re.split(r"(<@[^<>|\s]+>)", text) if piece]
