"""From the inbox to the workers."""
