"""Where the water is, and the radio-climatic zones that follow from it."""
