"""Adventure, a game master for Slack."""
