"""The figures of the summary, from the history's rows."""
