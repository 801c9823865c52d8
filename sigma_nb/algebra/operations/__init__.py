"""What is done to whole values: sums, renaming, Fierz rearrangement, substitution and changes of dimension."""
