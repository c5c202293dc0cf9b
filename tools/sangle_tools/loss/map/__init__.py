"""Maps of the loss."""
