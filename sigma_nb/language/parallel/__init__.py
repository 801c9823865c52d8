"""Cutting sums and lists into pieces for the session's executor. A session with none imports none of this."""
