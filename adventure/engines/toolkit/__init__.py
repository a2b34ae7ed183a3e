"""What every language shares: source text, errors, limits, chance, and the making of Python code."""
