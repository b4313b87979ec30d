// An elimination order with its filled graph: the form of decomposition that the evaluator reads.
#pragma once

#include <optional>

#include "graph/graph.hpp"

namespace courcelle {

// Vertices go by rank, their place in `order`. The bag of rank r is r and later[r], and its parent
// is later[r][0]. It is the home node of r and of r's edges to later ranks.
struct Elimination {
    Vec<Vertex> order;
    Lists<u32> later;  // By rank: the higher ranks adjacent in the filled graph, ascending.
    Vec<u8> is_edge;   // Parallel to later.items: 1 for an edge of the graph, 0 for fill.
    int width = -1;    // The length of the longest list; -1 for the empty graph.

    // Leaf piece i is the ranks piece_starts[i] .. piece_starts[i + 1] - 1, and no rank outside a
    // piece has its parent inside. Empty unless the paper's pipeline made the order.
    Vec<u32> piece_starts;

    u32 size() const { return u32(order.size()); }
};

// Each vertex's place in `order`. Throws BadInput unless that is a permutation of 0 .. n-1.
Vec<u32> ranks_of(Span<Vertex> order, u32 n);

// Fills `graph` along `order`, in time linear in the result. Throws BadInput unless `order` is a
// permutation of the vertices.
Elimination eliminate(const Graph& graph, Span<Vertex> order);
// The same, unless the width would pass `max_width`.
std::optional<Elimination> eliminate_within(const Graph& graph, Span<Vertex> order, u32 max_width);

}  // namespace courcelle
