"""A result folder: its files, and writing them so that nothing is lost."""
