// Breadth-first views of a large graph: small samples of it, and a numbering that suits the cache.
#pragma once

#include "graph/graph.hpp"

namespace courcelle {

// The subgraph on the `size` vertices nearest to `centre`, or on its whole component if that has fewer.
Graph ball(const Graph& graph, Vertex centre, u32 size);

struct Renumbered {
    Graph graph;
    Vec<Vertex> originals;  // By new number.
};

// In a long, thin graph with arbitrary numbers, every step of a pass waits for memory. This pass waits once,
// and gives neighbours close numbers, so that no later one has to.
Renumbered renumber_breadth_first(const Graph& graph);

}  // namespace courcelle
