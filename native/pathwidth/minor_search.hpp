// Refutes a pathwidth by exhaustive search on minors, from small to large.
#pragma once

#include "pathwidth/prefix_search.hpp"
#include "treewidth/contraction.hpp"

namespace courcelle {

class MinorSearch {
public:
    MinorSearch(const Graph& graph, u32 k) : graph_(graph), k_(k) {}

    // Never finds a layout. A minor that takes a whole turn is dropped for a fresh series.
    Finding resume(Work& work, Vec<Vertex>& layout) {
        constexpr u32 kFewest = 24, kMost = 2000;
        if (graph_.n() < 2 * kFewest) return Finding::kGaveUp;
        while (!work.exhausted())
            for (Vec<Graph> minors = shrinking_minors(graph_, kFewest, kMost, work); !minors.empty();
                 minors.pop_back()) {
                const Finding finding = PrefixSearch(minors.back(), k_, true).resume(work, layout);
                if (finding != Finding::kFound) return finding;
            }
        return Finding::kGaveUp;
    }

private:
    const Graph& graph_;
    const u32 k_;
};

}  // namespace courcelle
