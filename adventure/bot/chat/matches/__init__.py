"""A board or card game in chat, whatever its engine."""
