"""Models: the probabilities that the encoder `arithmetic` codes with."""
