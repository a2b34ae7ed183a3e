"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _world_key() -> sa.Column[str]:
    return sa.Column("world", sa.Text, sa.ForeignKey("worlds.id", ondelete="CASCADE"), primary_key=True)


def _number(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, primary_key=True, autoincrement=False)


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _queue(name: str, *parts: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        *_texts("workspace", "channel"),
        sa.Column("claimed_by", sa.Text),
        sa.Column("claimed_until", sa.Double, nullable=False),
        *parts,
        sqlite_autoincrement=True,
    )


def upgrade() -> None:
    """Make the tables, in an empty database."""
    op.create_table(
        "worlds",
        sa.Column("id", sa.Text, primary_key=True),
        *_texts("workspace", "name", "key", "engine", "maker"),
        sa.Column("bundled", sa.Text),
        sa.Column("version", sa.BigInteger, nullable=False),
        sa.Column("size", sa.BigInteger, nullable=False),
        sa.Column("due_at", sa.Double),
        sa.Column("needs_thought", sa.Boolean, nullable=False),
        sa.Index("worlds_needing_thought", "workspace", "needs_thought"),
        sa.UniqueConstraint("workspace", "key", name="one_world_for_a_name"),
        sa.Index("worlds_due", "workspace", "due_at"),
    )
    op.create_table("game_masters", _world_key(), sa.Column("person", sa.Text, primary_key=True), *_texts("name"))
    op.create_table(
        "channels",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("id", sa.Text, primary_key=True),
        *_texts("name"),
        sa.Column("private", sa.Boolean, nullable=False),
        sa.Column("greeted", sa.Boolean, nullable=False),
        sa.Column("edits", sa.Text, sa.ForeignKey("worlds.id", ondelete="SET NULL")),
        sa.Column("plays", sa.Text, sa.ForeignKey("worlds.id", ondelete="SET NULL")),
        sa.UniqueConstraint("plays", name="one_play_channel"),
        sa.Index("command_channels", "edits"),
    )
    op.create_table("things", _world_key(), _number("number"), *_texts("kind", "json"))
    op.create_table("holds", _world_key(), _number("held"), _number("holder"), sqlite_with_rowid=False)
    op.create_table("undo_steps", _world_key(), _number("number"), sa.Column("label", sa.Text), *_texts("before"))
    op.create_table(
        "seats", _world_key(), sa.Column("person", sa.Text, primary_key=True), sa.Index("seats_by_person", "person")
    )
    op.create_table(
        "results",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        *_texts("workspace", "channel", "game", "match", "scores"),
        sa.UniqueConstraint("match", name="one_result_for_a_match"),
        sa.Index("results_by_channel", "workspace", "channel"),
    )
    _queue(
        "inbox",
        *_texts("key", "person"),
        sa.Column("received_at", sa.Double, nullable=False),
        sa.Column("weight", sa.Integer, nullable=False),
        sa.Column("message", sa.Text),
        sa.Column("done", sa.Boolean, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("deaths", sa.Integer, nullable=False),
        sa.UniqueConstraint("workspace", "key", name="each_message_once"),
        sa.Index("inbox_waiting", "workspace", "done", "id"),
        sa.Index("inbox_by_person", "workspace", "person", "received_at"),
    )
    _queue(
        "outbox",
        sa.Column("world", sa.Text),
        *_texts("post"),
        sa.Index("outbox_by_channel", "workspace", "channel", "id"),
        sa.Index("outbox_by_world", "world"),
    )
