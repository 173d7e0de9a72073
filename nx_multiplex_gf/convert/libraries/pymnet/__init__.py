"""To and from pymnet. It is imported when needed, as it loads pymnet."""
