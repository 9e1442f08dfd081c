"""Standard sections, pulleys, lengths and factors: the data files in `data/`, each headed by its source."""
