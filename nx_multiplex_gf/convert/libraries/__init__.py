"""NetworkX, igraph and pymnet, and the graphs of pairs that they may hold."""
