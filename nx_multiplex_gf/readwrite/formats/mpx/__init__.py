"""multinet's `.mpx` files."""
