"""What the page shows, ready to be drawn: it computes no figure and words no sentence of its own."""
