"""What players typed that was not understood, and edited code blocks that wait for their button."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    """Add two tables."""
    op.create_table(
        "misses",
        _world_key(),
        sa.Column("line", sa.Text, primary_key=True),
        sa.Column("room", sa.Text, nullable=False),
        sa.Column("times", sa.Integer, nullable=False),
        sa.Column("last_at", sa.Double, nullable=False),
    )
    op.create_table(
        "edits",
        _world_key(),
        sa.Column("message", sa.Text, primary_key=True),
        sa.Column("edit", sa.Text, nullable=False),
        sa.Column("last_at", sa.Double, nullable=False),
    )


def _world_key() -> sa.Column[str]:
    return sa.Column("world", sa.Text, sa.ForeignKey("worlds.id", ondelete="CASCADE"), primary_key=True)
