"""Conversion to and from other libraries, one file to each."""
