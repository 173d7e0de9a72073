"""Detection, its result, and the scores of a result."""
