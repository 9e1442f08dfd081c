"""The pulleys, their grooves, and how one may move."""
