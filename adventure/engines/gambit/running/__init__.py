"""From a typed tree to code, and what that code needs as it runs."""
