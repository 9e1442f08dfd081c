"""A case as a file: reading, changing and writing it, and its schema."""
