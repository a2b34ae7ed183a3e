"""How much each world's undo steps hold, and each game's standings in each channel."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    """Add a column and a table, and fill them from what is stored."""
    op.add_column("worlds", sa.Column("undo_bytes", sa.BigInteger, nullable=False, server_default="0"))
    op.execute(
        "UPDATE worlds SET undo_bytes = "
        '(SELECT coalesce(sum(length("before")), 0) FROM undo_steps WHERE undo_steps.world = worlds.id)'
    )
    op.create_table(
        "standings",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("game", sa.Text, primary_key=True),
        sa.Column("players", sa.Text),
    )
    op.execute("INSERT INTO standings (workspace, channel, game) SELECT DISTINCT workspace, channel, game FROM results")
