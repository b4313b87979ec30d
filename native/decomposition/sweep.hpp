// Orders that pass over the graph behind a small frontier. They suit long, thin graphs, where greedy
// orders start in many places at once and pay when the parts meet.
#pragma once

#include "decomposition/effort.hpp"
#include "graph/graph.hpp"

namespace courcelle {

enum class SweepStart {
    kEnd,     // A vertex far from a random one. Unless it is at the very end, the first bags are wide.
    kCut,     // A small frontier of a trial sweep, from which the sweep goes first on and then back.
    kMiddle,  // The same halfway along, which takes longer, and gives two arms that two cores can share.
};

// Sweeps each component, in linear time.
Vec<Vertex> sweep_order(const Graph& graph, Effort& effort, SweepStart start = SweepStart::kCut);

}  // namespace courcelle
