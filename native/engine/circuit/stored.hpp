// Circuits that hold their pairs in memory.
#pragma once

#include "engine/circuit/circuit.hpp"

namespace courcelle {

class Graph;
class Run;

// From a finished run that kept its trace and all sources. `m` counts the edges, be they the graph's or listed.
std::unique_ptr<Circuit> record(const Run& run, const Graph& graph, u32 m);

// The cheapest solutions of a satisfiable circuit, with no row that they do not use.
Restriction cheapest(const Circuit& base, const Measure& objective);

}  // namespace courcelle
