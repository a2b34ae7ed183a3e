"""What a player's line means. Nothing here changes the world."""
