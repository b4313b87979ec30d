#include "decomposition/cost.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace courcelle {
namespace {

constexpr double kStepNanoseconds = 25;
constexpr u32 kRepeatingBag = 4;  // Steps on bags this small are mostly found in the memo.
constexpr double kRepeatingShare = 0.25;
constexpr double kPerFurtherEdge = 1.1;       // At most once for each vertex of a boundary.
constexpr double kLeastCountingGrowth = 2.5;  // Smaller tables have little but a colour for each vertex.

// The elimination tree on ranks, by Liu's method.
Vec<u32> parents(const Graph& graph, Span<Vertex> order, const Vec<u32>& rank) {
    Vec<u32> parent(graph.n(), kNone), ancestor(graph.n(), kNone);
    Ticker ticker;
    for (u32 r = 0; r < graph.n(); ++r) {
        ticker.tick(1 + graph.degree(order[r]));
        for (Vertex v : graph.neighbours(order[r]))
            for (u32 node = rank[v]; node < r;) {
                if (ancestor[node] == kNone) parent[node] = r;
                node = std::exchange(ancestor[node], r);
            }
    }
    return parent;
}

// The nodes of a forest, in which parents have higher numbers, in postorder.
Vec<u32> postorder(const Vec<u32>& parent) {
    const u32 n = u32(parent.size());
    Vec<u32> size(n, 1), end(n), nodes(n);
    for (u32 node = 0; node < n; ++node)
        if (parent[node] != kNone) size[parent[node]] += size[node];
    u32 roots_end = n;
    for (u32 node = n; node--;) {
        u32& free_end = parent[node] == kNone ? roots_end : end[parent[node]];
        nodes[end[node] = free_end - 1] = node;
        free_end -= size[node];
    }
    return nodes;
}

}  // namespace

CostModel::CostModel(double growth) {
    growth = growth > 1 ? std::min(growth, 1000.0) : 1;  // So that every cost is finite.
    const double per_shared = std::min(1.6, 1 + 0.4 * (growth - 1));
    double rows = kStepNanoseconds, pairs = 1;
    for (u32 size = 0; size <= kMaxBag; ++size, rows *= growth, pairs *= per_shared) {
        pass_[size] = size <= kRepeatingBag ? kRepeatingShare * rows : rows;
        pairing_[size] = pairs;
        crowded_[size] = size && growth > kLeastCountingGrowth ? kPerFurtherEdge * crowded_[size - 1] : 1;
    }
}

double predicted_cost(const Elimination& elimination, const CostModel& model, Vec<double>* by_rank) {
    if (elimination.width >= int(CostModel::kMaxBag)) return INFINITY;
    const u32 n = elimination.size();
    Vec<u32> first_child(n, kNone), next_sibling(n);
    Vec<u8> place(n);
    Vec<CostModel::Boundary> tables;
    Ticker ticker;
    double cost = 0;
    for (u32 r = 0; r < n; ++r) {
        const Span<u32> later = elimination.later[r];
        ticker.tick(1 + later.size());
        u64 star = 1;
        place[r] = 0;
        for (u32 i = 0; i < later.size(); ++i) {
            place[later[i]] = u8(i + 1);
            star |= u64{elimination.is_edge[elimination.later.starts[r] + i]} << (i + 1);
        }
        tables.clear();
        for (u32 child = first_child[r]; child != kNone; child = next_sibling[child]) {
            u64 places = 0;
            for (u32 other : elimination.later[child]) places |= u64{1} << place[other];
            tables.push_back({u32(elimination.later[child].size()), places});
        }
        const double share = model.bag(tables, star);
        cost += share;
        if (by_rank) by_rank->push_back(share);
        if (!later.empty()) next_sibling[r] = std::exchange(first_child[later[0]], r);
    }
    return cost;
}

double crowding(const Elimination& elimination, const CostModel& model, Span<double> by_rank) {
    Vec<int> crossing(elimination.size());  // The edges from each rank's subtree to its boundary.
    double plain = 0, crowded = 0;
    for (u32 r = 0; r < elimination.size(); ++r) {
        const Span<u32> later = elimination.later[r];
        for (u32 i = 0; i < later.size(); ++i)
            if (elimination.is_edge[elimination.later.starts[r] + i]) ++crossing[r], --crossing[later[i]];
        if (!later.empty()) crossing[later[0]] += crossing[r];
        const int size = int(later.size());
        plain += by_rank[r];
        crowded += by_rank[r] * model.crowded(u32(std::clamp(crossing[r] - size, 0, size)));
    }
    return plain > 0 ? crowded / plain : 1;
}

// The bags that hold a rank r form the subtree that joins r to its earlier neighbours. Each neighbour
// adds 1 at its own node, and takes 1 off where its path meets that of the one before it in postorder;
// the sum over a node's subtree is then the length of its list.
Fill measure_fill(const Graph& graph, Span<Vertex> order) {
    const u32 n = graph.n();
    const Vec<u32> rank = ranks_of(order, n);
    const Vec<u32> parent = parents(graph, order, rank);

    Vec<u32> previous(n, kNone), open_ancestor(n);
    std::iota(open_ancestor.begin(), open_ancestor.end(), 0);
    const auto find = [&](u32 node) {
        while (open_ancestor[node] != node) node = open_ancestor[node] = open_ancestor[open_ancestor[node]];
        return node;
    };
    Vec<int> length(n);
    Fill fill;
    Ticker ticker;
    for (u32 node : postorder(parent)) {
        ticker.tick(1 + graph.degree(order[node]));
        for (Vertex v : graph.neighbours(order[node])) {
            const u32 r = rank[v];
            if (r < node) continue;
            ++length[node];
            --length[previous[r] == kNone ? r : find(previous[r])];
            previous[r] = node;
        }
        fill.width = std::max(fill.width, length[node]);
        fill.edges += length[node];
        if (parent[node] != kNone) length[open_ancestor[node] = parent[node]] += length[node];
    }
    return fill;
}

}  // namespace courcelle
