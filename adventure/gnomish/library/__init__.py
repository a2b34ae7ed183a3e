"""The standard library. The checker, the compiler and `help` all read the one table."""
