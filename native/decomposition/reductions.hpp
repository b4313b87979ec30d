// Safe reductions for treewidth, in linear time.
//
// The rules for degrees up to 3 (islet, twig, series, triangle, buddy and cube) are those of Arnborg
// and Proskurowski: they empty exactly the graphs of treewidth at most 3. Beyond that, a vertex goes
// if all its neighbours but one form a clique and its degree is at most the lower bound.
#pragma once

#include "decomposition/elimination.hpp"

namespace courcelle {

// The graph's treewidth is the larger of `lower` and the kernel's treewidth. If there is a kernel,
// `lower` is at least 4.
struct Reduction {
    // The vertices eliminated, in bags no wider than `lower`. Until `finish`, the lists of `later`
    // hold vertices in no order.
    Elimination prefix;
    Graph kernel;          // What is left, with its fill: a minor of the graph.
    Vec<Vertex> vertices;  // The graph's number for each vertex of the kernel, ascending.
    int lower = -1;
};

// `lower` is a bound on the treewidth that the caller has proved; a higher one allows more reductions.
Reduction reduce(const Graph& graph, int lower = -1);

// Goes on from the caller's own safe steps. It uses up `eliminator`, whose marks must be clear.
struct Eliminator;
Reduction reduce_further(Eliminator& eliminator, int lower);

// The whole elimination: the prefix, then the kernel's vertices (by their kernel numbers) in `order`.
Elimination finish(const Graph& graph, Reduction reduction, Span<Vertex> order);

}  // namespace courcelle
