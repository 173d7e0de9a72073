"""Files of adjacency matrices."""
