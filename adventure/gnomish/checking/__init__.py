"""From a syntax tree to a typed tree, or an error."""
