"""Rule engines, and what they share."""
