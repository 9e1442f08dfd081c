"""A case as the input of other programs."""
