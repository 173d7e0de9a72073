"""A multiplex as arrays, its coupling, the shared checks, and the errors."""
