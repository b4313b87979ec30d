// Safe separators, looked for among the separators of a heuristic decomposition.
//
// Let C be a component of G - S, and let contractions within C make S a clique. Then G - C with S made a
// clique is a minor of G, so C can go as soon as its own side is known to be narrow enough. Cliques and
// almost-cliques are the cases that need no contraction, or only that of all C onto one vertex.
#pragma once

#include <functional>

#include "decomposition/elimination.hpp"
#include "treewidth/work.hpp"

namespace courcelle {

// A minor of a graph, and an elimination order that leads to it.
struct Peeled {
    bool refuted = false;  // One side of a safe separator is too wide; the rest is not filled in.
    Vec<Vertex> eliminated, kept;
    Graph rest;  // kept[i] has the number i.
};

// Decides whether a smaller graph has an order of width at most k.
using Decider = std::function<Finding(const Graph&, Vec<Vertex>& order)>;

// Removes what it can without changing whether the treewidth is at most k. `elimination` is in postorder.
Peeled peel_safe_parts(const Elimination& elimination, u32 k, const Decider& decide, Work& work);

// Reorders so that the vertices 0 .. clique-1, which are a clique, come last, at no greater width.
Vec<Vertex> with_clique_last(const Graph& graph, Span<Vertex> order, u32 clique);

}  // namespace courcelle
