// nauty's one-line formats: graph6, sparse6 (after ':') and digraph6 (after '&').
#pragma once

#include "graph/graph.hpp"

namespace courcelle {

// Returns the number of vertices, and appends two `ends` for each edge. `line` has no header and no line end.
u32 decode_graph6(Span<u8> line, u32 max_vertices, Vec<Vertex>& ends);

}  // namespace courcelle
