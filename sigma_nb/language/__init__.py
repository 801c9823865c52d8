"""Syntax tree to value: names, history, built-in functions and the cache."""
