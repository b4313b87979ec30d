"""Tables of edges and of vertices: delimiters, headers and numbers."""
