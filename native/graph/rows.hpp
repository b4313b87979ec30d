// From the rows of an input, which may repeat edges and hold loops, to the edges that merging leaves.
#pragma once

#include "graph/graph.hpp"

namespace courcelle {

struct MergedRows {
    Vec<u32> edge_of_row;  // kNone for a loop.
    Vec<u32> first_row;    // Of each edge.
    Vec<Vertex> arcs;      // Tail and head of each edge, if they are directed.
};

// `graph` was built from `rows`. Undirected edges keep their ids in it; arcs are numbered as they first appear.
MergedRows merge_rows(const Graph& graph, Span<Vertex> rows, bool directed);

// Whether every row (u, v) is matched by a row (v, u). It compares hashes, so it serves warnings only.
bool seems_symmetric(Span<Vertex> rows);

}  // namespace courcelle
