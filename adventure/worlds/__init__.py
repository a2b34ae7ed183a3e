"""What is stored and played: worlds, their channels, and the bundled library."""
