"""Pajek's and Infomap's `.net` files."""
