"""A Message in, Posts out: the commands, and the chat side of adventures and matches. It knows no front end."""
