#include "decomposition/locality.hpp"

#include <algorithm>

#include "support/interner.hpp"

namespace courcelle {

// Takes time for the ball alone, however large the graph or the degrees.
Graph ball(const Graph& graph, Vertex centre, u32 size) {
    Vec<Vertex> vertices, ends;
    HashIndex numbers;
    const auto add = [&](Vertex v) {
        const u32 next = u32(vertices.size());
        if (numbers.insert(mix(v, 0), next, [&](u32 i) { return vertices[i] == v; }) == next) vertices.push_back(v);
    };
    Ticker ticker;
    add(centre);
    for (size_t head = 0; head < vertices.size() && vertices.size() < size; ++head)
        for (Vertex u : graph.neighbours(vertices[head])) {
            ticker.tick(8);
            if (vertices.size() < size) add(u);
        }
    const u32 n = u32(vertices.size());
    for (u32 i = 0; i < n; ++i) {
        const Vertex v = vertices[i];
        ticker.tick(8 * size_t{std::min(graph.degree(v), n)});
        if (graph.degree(v) > n) {
            for (u32 j = 0; j < i; ++j)
                if (graph.adjacent(v, vertices[j])) ends.push_back(j), ends.push_back(i);
            continue;
        }
        for (Vertex u : graph.neighbours(v))
            if (const u32 j = numbers.find(mix(u, 0), [&](u32 at) { return vertices[at] == u; }); j < i)
                ends.push_back(j), ends.push_back(i);
    }
    return Graph(n, ends);
}

// A vertex in the queue needs three loads, each found from the one before: its start, its list, and its
// neighbours' numbers. They are begun in turn as it nears the head.
Renumbered renumber_breadth_first(const Graph& graph) {
    constexpr u32 kListAhead = 7, kNumbersAhead = 3;
    const Lists<Vertex>& adjacency = graph.adjacency();
    Vec<u32> number(graph.n(), kNone);
    Vec<Vertex> order(graph.n()), ends;
    ends.reserve(adjacency.items.size());
    Ticker ticker;
    for (u32 head = 0, count = 0, root = 0, listed = 0, numbered = 0; head < graph.n(); ++head) {
        if (head == count) {
            while (number[root] != kNone) ++root;
            order[number[root] = count++] = root;
        }
        for (const u32 end = std::min(listed, head + kNumbersAhead); numbered < end; ++numbered)
            for (Vertex u : adjacency[order[numbered]]) __builtin_prefetch(&number[u]);
        for (const u32 end = std::min(count, head + kListAhead); listed < end; ++listed)
            __builtin_prefetch(adjacency.items.data() + adjacency.starts[order[listed]]);
        ticker.tick(4 + graph.degree(order[head]));
        for (Vertex u : adjacency[order[head]]) {
            if (number[u] == kNone) __builtin_prefetch(&adjacency.starts[u]), order[number[u] = count++] = u;
            if (number[u] > head) ends.push_back(head), ends.push_back(number[u]);
        }
    }
    number = {};
    return {Graph(graph.n(), ends), std::move(order)};
}

}  // namespace courcelle
