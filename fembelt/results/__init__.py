"""Fields, summary and history; writing and reopening a result folder."""
