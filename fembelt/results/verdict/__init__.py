"""What the figures mean for the user: checks, warnings and headlines."""
