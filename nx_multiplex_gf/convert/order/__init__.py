"""The order of the layers, which ordinal coupling follows."""
