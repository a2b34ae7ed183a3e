"""Gnomish, the language alone: lexer, grammar, syntax tree, checker, compiler and standard library."""
