#include "treewidth/windows.hpp"

namespace courcelle {
namespace {

// How many edges around a window are contracted onto it, for each of its vertices.
constexpr u64 kReach = 256;

struct Window {
    Vec<u32> ranks;  // Ascending, so its top is last.
    Vec<u32> below;  // The tops of the windows that hang from it.
    bool wide = false;
};

// Children come before their parents. A cut at a narrower separator is taken sooner, as it binds less.
Vec<Window> cut_into_windows(const Elimination& elimination, u32 k, u32 size) {
    const Lists<u32>& later = elimination.later;
    const u32 n = elimination.size();
    Vec<u32> gathered(n), window_of(n, kNone);
    u32 count = 0;
    for (u32 r = 0; r < n; ++r) {
        const size_t cut = later[r].size();
        const u32 enough = cut > k ? size + size / 2 : cut == k ? size : size - size / 4;
        if (++gathered[r] >= enough || cut == 0) window_of[r] = count++;
        else gathered[later[r][0]] += gathered[r];
    }
    Vec<Window> windows(count);
    for (u32 r = n; r--;) {
        if (later[r].empty()) continue;
        const u32 above = window_of[later[r][0]];
        if (window_of[r] == kNone) window_of[r] = above;
        else windows[above].below.push_back(r);
    }
    for (u32 r = 0; r < n; ++r) {
        windows[window_of[r]].ranks.push_back(r);
        windows[window_of[r]].wide |= later[r].size() > k;
    }
    return windows;
}

class WindowGraphs {
public:
    WindowGraphs(const Graph& graph, const Elimination& elimination)
        : graph_(graph), elimination_(elimination), number_(graph.n(), kNone) {}

    // Numbers the separator above the window, then the window.
    void select(const Window& window) {
        for (Vertex v : vertices_) number_[v] = kNone;
        vertices_.clear();
        for (Span<u32> ranks : {elimination_.later[window.ranks.back()], Span<u32>(window.ranks)})
            for (u32 r : ranks) add(elimination_.order[r], u32(vertices_.size()));
        size_ = u32(vertices_.size());
    }
    Vertex vertex(u32 number) const { return vertices_[number]; }

    // With all its separators made cliques, so that any order of it fits into the whole.
    Graph torso(const Window& window) const {
        const Lists<u32>& later = elimination_.later;
        Vec<Vertex> ends;
        const auto join = [&](u32 a, u32 b) {
            ends.insert(ends.end(), {number_[elimination_.order[a]], number_[elimination_.order[b]]});
        };
        const auto complete = [&](u32 top) {
            for (u32 a : later[top])
                for (u32 b : later[top])
                    if (a < b) join(a, b);
        };
        complete(window.ranks.back());
        std::ranges::for_each(window.below, complete);
        for (u32 r : window.ranks)
            for (u32 slot = later.starts[r]; slot < later.starts[r + 1]; ++slot)
                if (elimination_.is_edge[slot]) join(r, later.items[slot]);
        return Graph(size_, ends);
    }

    // With each vertex nearby contracted onto the nearest selected one.
    Graph minor(Work& work) {
        Vec<Vertex> ends;
        u64 steps = kReach * size_;
        for (size_t i = 0; i < vertices_.size() && steps; ++i) {
            const Vertex u = vertices_[i];
            if (graph_.degree(u) > steps / 2) continue;
            steps -= graph_.degree(u);
            for (Vertex v : graph_.neighbours(u))
                if (number_[v] == kNone) add(v, number_[u]);
                else if (number_[v] != number_[u]) ends.insert(ends.end(), {number_[u], number_[v]});
        }
        work.spend(10 * (kReach * size_ - steps));
        return Graph(size_, ends);
    }

private:
    void add(Vertex v, u32 number) { number_[v] = number, vertices_.push_back(v); }

    const Graph& graph_;
    const Elimination& elimination_;
    Vec<u32> number_;
    Vec<Vertex> vertices_;
    u32 size_ = 0;
};

}  // namespace

Finding search_windows(const Graph& graph, const Elimination& elimination, u32 k, u32 size, const Decider& decide,
                       Work& work, Vec<Vertex>& order) {
    const auto is_narrow = [&](u32 r) { return elimination.later[r].size() <= k; };
    WindowGraphs graphs(graph, elimination);
    Finding finding = Finding::kFound;
    Vec<Vertex> found;
    order.clear();
    for (const Window& window : cut_into_windows(elimination, k, size)) {
        if (window.wide && !work.exhausted() && 4 * window.ranks.size() < 3 * size_t{graph.n()}) {
            graphs.select(window);
            if (is_narrow(window.ranks.back()) && std::ranges::all_of(window.below, is_narrow)) {
                const Graph torso = graphs.torso(window);
                if (decide(torso, found) == Finding::kFound) {
                    found = with_clique_last(torso, found, torso.n() - u32(window.ranks.size()));
                    for (size_t i = 0; i < window.ranks.size(); ++i) order.push_back(graphs.vertex(found[i]));
                    continue;
                }
            }
            if (decide(graphs.minor(work), found) == Finding::kRefuted) return Finding::kRefuted;
        }
        if (window.wide) finding = Finding::kGaveUp;
        for (u32 r : window.ranks) order.push_back(elimination.order[r]);
    }
    return finding;
}

}  // namespace courcelle
