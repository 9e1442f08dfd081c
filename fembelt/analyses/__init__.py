"""Mounting and running: what is prescribed, and what is unknown."""
