"""Serving the page to one user, on this computer."""
