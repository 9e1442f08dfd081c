"""Scenes, charts and reports."""
