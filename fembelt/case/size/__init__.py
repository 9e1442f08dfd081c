"""How large a job is, and may be."""
