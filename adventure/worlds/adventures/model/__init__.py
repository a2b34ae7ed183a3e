"""What a world is made of, and how it is saved and loaded."""
