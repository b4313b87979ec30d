#include "decomposition/sweep.hpp"

#include "decomposition/bucket_queue.hpp"

namespace courcelle {
namespace {

constexpr size_t kProbe = 1000;    // Visits after which a frontier has settled into a good cut.
constexpr size_t kPatience = 256;  // Visits after which a vertex that has not moved loses its turn.
constexpr u32 kLeastRotating = 2000;

// The frontier is the visited vertices that have unvisited neighbours. Each step takes the one with the
// fewest, the longest waiting among equals, and visits those. Elimination runs the other way: a bag
// then holds only the part of the frontier that borders one component of the unvisited vertices, so the
// decomposition branches where the graph does.
//
// The oldest vertex of the frontier goes first whenever it has one neighbour left. Along a strip the frontier's
// vertices then come to move in strict rotation, whichever rungs are missing, and the same few bags repeat.
// But rotation keeps a frontier that starts in a corner of a grid diagonal, with twice the edges of a straight one and
// larger tables. Only a long sweep earns that back.
class Sweep {
public:
    Sweep(const Graph& graph, Effort& effort)
        : graph_(graph),
          effort_(effort),
          seen_(graph.n()),
          visited_(graph.n()),
          unvisited_(graph.n()),
          frontier_(graph.n()) {
        order_.reserve(graph.n());
        for (Vertex v = 0; v < graph.n(); ++v) unvisited_[v] = graph.degree(v);
    }

    Vec<Vertex> run(SweepStart start) {
        const Vertex offset = effort_.random_below(graph_.n());
        for (u32 i = 0; i < graph_.n(); ++i) {
            const Vertex source = (offset + i) % graph_.n();
            if (seen_[source]) continue;
            const Vertex end = far_end(source);
            const size_t component = scratch_.size(), begin = order_.size();
            visit(end);
            const size_t trial = std::min(component / 2, std::clamp(component / 16, kProbe, 4 * kProbe));
            if (start == SweepStart::kCut) advance_to_cut(trial / 2, trial);
            if (start == SweepStart::kMiddle) advance_to_cut(component / 2 - trial / 2, component / 2);
            sweep_from_cut(begin);
        }
        std::ranges::reverse(order_);
        return std::move(order_);
    }

private:
    // A vertex of least degree among the farthest from `source`. Leaves the component in `scratch_`.
    Vertex far_end(Vertex source) {
        Vec<Vertex>& queue = scratch_;
        queue.assign(1, source);
        seen_[source] = true;
        size_t layer = 0;
        for (size_t head = 0, layer_end = 1; head < queue.size(); ++head) {
            if (head == layer_end) layer = head, layer_end = queue.size();
            effort_.spend(6 * graph_.degree(queue[head]));
            for (Vertex u : graph_.neighbours(queue[head]))
                if (!seen_[u]) seen_[u] = true, queue.push_back(u);
        }
        const Span<Vertex> farthest = Span<Vertex>(queue).subspan(layer);
        return std::ranges::min(farthest, {}, [&](Vertex v) { return graph_.degree(v); });
    }

    // Stops a trial sweep at the smallest frontier after `fewest` to `most` visits.
    void advance_to_cut(size_t fewest, size_t most) {
        const size_t begin = order_.size();
        size_t best_time = begin, best_size = kNone;
        for (; !frontier_.empty() && order_.size() <= begin + most; step())
            if (order_.size() >= begin + fewest && frontier_.size() < best_size)
                best_time = order_.size(), best_size = frontier_.size();
        for (; order_.size() > best_time; order_.pop_back()) unvisit(order_.back());
    }

    // The cut goes first, then what lies ahead of it, and then what the trial sweep left behind it.
    void sweep_from_cut(size_t begin) {
        Vec<Vertex> cut, behind;
        for (Vertex v : Span<Vertex>(order_).subspan(begin))
            (unvisited_[v] || !graph_.degree(v) ? cut : behind).push_back(v);
        order_.resize(begin);
        order_.insert(order_.end(), cut.begin(), cut.end());
        sweep_from(begin, cut);
        for (Vertex v : behind) unvisit(v);
        sweep_from(order_.size(), cut);
    }

    void sweep_from(size_t begin, Span<Vertex> visited) {
        oldest_ = begin;
        for (Vertex v : visited)
            if (unvisited_[v]) frontier_.put_last(v, unvisited_[v]);
        while (!frontier_.empty()) step();
    }

    void unvisit(Vertex v) {
        visited_[v] = false;
        frontier_.erase(v);
        for (Vertex u : graph_.neighbours(v)) ++unvisited_[u];
    }

    Vertex take_next() {
        if (graph_.n() < kLeastRotating) return frontier_.pop();
        if (order_.size() > oldest_ + kPatience) oldest_ = order_.size() - kPatience;
        while (oldest_ < order_.size() && !unvisited_[order_[oldest_]]) ++oldest_;
        if (oldest_ == order_.size() || unvisited_[order_[oldest_]] > 1) return frontier_.pop();
        frontier_.erase(order_[oldest_]);
        return order_[oldest_];
    }

    void step() {
        scratch_.clear();
        for (Vertex u : graph_.neighbours(take_next()))
            if (!visited_[u]) scratch_.push_back(u);
        if (scratch_.size() == 1) return visit(scratch_[0]);
        std::ranges::sort(scratch_, {}, [&](Vertex u) { return std::pair(unvisited_[u], u); });
        for (Vertex u : scratch_) visit(u);
    }

    void visit(Vertex v) {
        effort_.spend(20 * graph_.degree(v));
        visited_[v] = true;
        order_.push_back(v);
        for (Vertex u : graph_.neighbours(v)) {
            if (!--unvisited_[u]) frontier_.erase(u);
            else if (frontier_.contains(u)) frontier_.put_last(u, unvisited_[u]);
        }
        if (unvisited_[v]) frontier_.put_last(v, unvisited_[v]);
    }

    const Graph& graph_;
    Effort& effort_;
    Vec<u8> seen_, visited_;
    Vec<u32> unvisited_;  // The number of each vertex's unvisited neighbours.
    BucketQueue frontier_;
    Vec<Vertex> order_, scratch_;
    size_t oldest_ = 0;  // No vertex before this place in the order has a turn to claim.
};

}  // namespace

Vec<Vertex> sweep_order(const Graph& graph, Effort& effort, SweepStart start) {
    return Sweep(graph, effort).run(start);
}

}  // namespace courcelle
