"""One file for each format: from a `Source` and a `Request` to a graph, and back to bytes."""
