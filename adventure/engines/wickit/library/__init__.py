"""The built-in types, their values and their members. The checker and the running program both use them."""
