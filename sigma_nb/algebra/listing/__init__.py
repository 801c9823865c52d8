"""Counting the terms of a value, putting them in order, and writing them out."""
