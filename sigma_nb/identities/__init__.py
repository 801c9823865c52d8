"""The one normal form and the one equality, and what rests on them: Simplify, Solve, and why an equation is False."""
