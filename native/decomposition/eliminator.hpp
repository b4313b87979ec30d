// A graph whose vertices are being eliminated one by one, with the record of the steps so far.
#pragma once

#include <algorithm>

#include "decomposition/elimination.hpp"
#include "decomposition/shrinking_graph.hpp"

namespace courcelle {

struct Eliminator {
    static constexpr u32 kMaxDegree = 32;  // A test takes the square of the degree, so no rule looks beyond this.

    ShrinkingGraph graph;
    Elimination prefix;  // Its lists hold vertices, in no order.

    explicit Eliminator(const Graph& whole) : graph(whole) {
        const size_t links = std::min(4 * size_t{whole.n()}, 2 * size_t{whole.m()});
        prefix.order.reserve(whole.n()), prefix.later.starts.reserve(size_t{whole.n()} + 1);
        prefix.later.items.reserve(links), prefix.is_edge.reserve(links);
    }

    // Whether the vertices are pairwise adjacent, or if `but_one`, all but one of them are. Contracting their
    // common neighbour into that one adds all the fill, so eliminating it leaves a minor.
    bool is_clique(Span<Link> around, bool but_one) const {
        assert(around.size() <= kMaxDegree);
        u64 exempt = but_one ? ~u64{0} : 0;  // The vertices that are in every missing edge so far.
        for (size_t i = 1; i < around.size(); ++i)
            for (size_t j = 0; j < i; ++j) {
                if (graph.adjacent(around[j].vertex(), around[i].vertex())) continue;
                exempt &= u64{1} << i | u64{1} << j;
                if (!exempt) return false;
            }
        return true;
    }

    // Calls `on_fill` with the ends of each new edge. Returns the neighbours, until the next call.
    template <class OnFill>
    Span<Vertex> eliminate(Vertex v, OnFill on_fill) {
        assert(graph.contains(v) && graph.degree(v) <= kMaxDegree);
        for (Link link : graph.links(v)) {
            prefix.later.items.push_back(link.vertex());
            prefix.is_edge.push_back(link.is_edge());
        }
        prefix.later.close();
        const Span<Vertex> around = prefix.later[prefix.size()];
        prefix.order.push_back(v);
        prefix.width = std::max(prefix.width, int(around.size()));
        graph.remove(v);
        for (size_t i = 1; i < around.size(); ++i)
            for (size_t j = 0; j < i; ++j) {
                if (graph.adjacent(around[j], around[i])) continue;
                graph.connect(around[j], around[i]);
                on_fill(around[j], around[i]);
            }
        return around;
    }
};

}  // namespace courcelle
