"""GraphML, GML and GEXF: graphs whose nodes and edges have attributes."""
