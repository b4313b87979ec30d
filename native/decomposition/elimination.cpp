#include "decomposition/elimination.hpp"

#include <algorithm>

namespace courcelle {

Vec<u32> ranks_of(Span<Vertex> order, u32 n) {
    Vec<u32> rank(n, kNone);
    if (order.size() != n) throw BadInput("an elimination order must list every vertex once");
    for (u32 r = 0; r < n; ++r) {
        if (order[r] >= n || rank[order[r]] != kNone)
            throw BadInput("an elimination order must list every vertex once");
        rank[order[r]] = r;
    }
    return rank;
}

Elimination eliminate(const Graph& graph, Span<Vertex> order) { return *eliminate_within(graph, order, kNone); }

std::optional<Elimination> eliminate_within(const Graph& graph, Span<Vertex> order, u32 max_width) {
    const u32 n = graph.n();
    constexpr size_t kLongList = 32;
    const Vec<u32> rank = ranks_of(order, n);
    Elimination result;
    result.order.assign(order.begin(), order.end());
    result.later.starts.reserve(size_t{n} + 1);
    result.later.items.reserve(3 * size_t{graph.m()}), result.is_edge.reserve(3 * size_t{graph.m()});
    Vec<u32> first_child(n, kNone), next_sibling(n), seen_at(n, kNone);
    Vec<u32> found;  // 2 * rank + 1 for an edge, 2 * rank for fill.
    Ticker ticker;
    for (u32 r = 0; r < n; ++r) {
        found.clear();
        const auto note = [&](u32 other, bool is_edge) {
            if (other <= r || seen_at[other] == r) return;
            seen_at[other] = r;
            found.push_back(2 * other + is_edge);
        };
        for (Vertex v : graph.neighbours(order[r])) note(rank[v], true);
        size_t last_run = 0;
        for (u32 child = first_child[r]; child != kNone; child = next_sibling[child]) {
            last_run = found.size();
            for (u32 other : result.later[child]) note(other, false);
        }
        ticker.tick(1 + found.size());
        if (found.size() > max_width) return {};
        // A long list is mostly one child's, which is in order already.
        const auto middle = found.size() > kLongList && last_run ? found.begin() + last_run : found.end();
        std::sort(found.begin(), middle);
        std::inplace_merge(found.begin(), middle, found.end());
        for (u32 entry : found) {
            result.later.items.push_back(entry / 2);
            result.is_edge.push_back(entry % 2);
        }
        result.later.close();
        result.width = std::max(result.width, int(found.size()));
        if (found.empty()) continue;
        next_sibling[r] = first_child[found[0] / 2];
        first_child[found[0] / 2] = r;
    }
    return result;
}

}  // namespace courcelle
