"""The container, its coupling, and the errors."""
