"""Published worlds, messages that can be changed after they are sent, and the time that the bot was down."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    """Add a column and two tables."""
    op.add_column("worlds", sa.Column("published", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "sent",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("place", sa.Text, primary_key=True),
        sa.Column("series", sa.Text, primary_key=True),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("sent_at", sa.Double, nullable=False),
    )
    op.create_table(
        "uptime",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("seen_at", sa.Double, nullable=False),
        sa.Column("down_seconds", sa.Double, nullable=False),
    )
