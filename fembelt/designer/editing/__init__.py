"""What the page's controls do to the text of a case."""
