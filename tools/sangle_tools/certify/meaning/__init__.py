"""A listing of the user's own, judged by what it does: its flow, its differences, and inputs for them."""
