"""Values and their reduction: pure mathematics, with no text and no I/O."""
