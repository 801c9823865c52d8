"""What `Steps` shows. The words are ours, and every formula comes from running the engine again on a part."""
