"""Meshes of the belt and its pulleys, and their files."""
