"""The inbox, the workers, the bots' processes and the outbox's delivery. It knows no front end."""
