#include "graph/rows.hpp"

#include <cassert>

namespace courcelle {

MergedRows merge_rows(const Graph& graph, Span<Vertex> rows, bool directed) {
    const EdgeIds id_of(graph);
    MergedRows merged{Vec<u32>(rows.size() / 2, kNone), Vec<u32>(directed ? 0 : graph.m(), kNone), {}};
    Vec<u32> arc_ids(directed ? 2 * size_t{graph.m()} : 0, kNone);  // Each edge upwards, and downwards.
    Ticker ticker;
    for (u32 row = 0; row < merged.edge_of_row.size(); ++row) {
        ticker.tick();
        const Vertex u = rows[2 * size_t{row}], v = rows[2 * size_t{row} + 1];
        if (u == v) continue;
        u32 edge = id_of(u, v);
        if (edge == kNone) throw BadInput("a row is no edge of the graph");
        if (directed) {
            u32& arc = arc_ids[2 * size_t{edge} + (u > v)];
            if (arc == kNone) {
                arc = u32(merged.first_row.size());
                merged.first_row.push_back(row), merged.arcs.push_back(u), merged.arcs.push_back(v);
            }
            edge = arc;
        } else if (merged.first_row[edge] == kNone) {
            merged.first_row[edge] = row;
        }
        merged.edge_of_row[row] = edge;
    }
    assert(merged.first_row.size() >= graph.m());
    return merged;
}

bool seems_symmetric(Span<Vertex> rows) {
    const auto hash = [](u64 u, u64 v) {
        u64 x = (u << 32 | v) * 0x9E3779B97F4A7C15;
        x = (x ^ x >> 32) * 0xD6E8FEB86659FD93;
        return x ^ x >> 32;
    };
    u64 balance = 0;
    for (size_t i = 0; i + 1 < rows.size(); i += 2) balance += hash(rows[i], rows[i + 1]) - hash(rows[i + 1], rows[i]);
    return balance == 0;
}

}  // namespace courcelle
