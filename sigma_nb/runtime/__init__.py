"""What a calculation runs on: the cache, executors, files, progress and the stack."""
