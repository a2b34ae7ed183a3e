"""How often a world's timers or bots have failed, and when they are tried again."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Add two columns, and wake the worlds that an error has left waiting."""
    op.add_column("worlds", sa.Column("failures", sa.Integer, nullable=False, server_default="0"))
    op.add_column("worlds", sa.Column("retry_at", sa.Double, nullable=False, server_default="0"))
    # A failure used to leave the version where it was, and with it the used key of the message that would wake it.
    op.execute("DELETE FROM inbox WHERE done AND (key LIKE 'due:%' OR key LIKE 'thought:%')")
