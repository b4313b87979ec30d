#include "treewidth/safe_separators.hpp"

#include "treewidth/clique_minor.hpp"

namespace courcelle {
namespace {

constexpr u32 kRegionStepsPerRoot = 64, kAttempts = 32;

// Works on ranks. The subtree of rank r is the range first_[r] .. r, and its separator is later[r].
class Peeler {
public:
    Peeler(const Elimination& elimination, u32 k, const Decider& decide, Work& work)
        : elimination_(elimination),
          later_(elimination.later),
          k_(k),
          n_(elimination.size()),
          decide_(decide),
          work_(work),
          is_edge_(elimination.is_edge),
          adjacency_(n_),
          first_(n_),
          size_(n_),
          state_(n_),
          gone_(n_),
          gone_from_(n_, kNone),
          number_(n_, kNone) {
        for (u32 r = 0; r < n_; ++r) {
            first_[r] = r;
            for (u32 slot = later_.starts[r]; slot < later_.starts[r + 1]; ++slot)
                if (is_edge_[slot]) link(r, later_.items[slot]);
        }
    }

    Peeled run() {
        for (u32 r = 0; r < n_ && !result_.refuted && !work_.exhausted(); ++r) {
            ++size_[r];
            if (later_[r].size() > k_) state_[r] = std::max(state_[r], kWide);
            else if (state_[r] != kStuck) try_to_remove(r);
            if (later_[r].empty()) continue;
            const u32 parent = later_[r][0];
            first_[parent] = std::min(first_[parent], first_[r]);
            if (gone_[r]) continue;
            size_[parent] += size_[r];
            state_[parent] = std::max(state_[parent], state_[r]);
        }
        local_.clear();
        for (u32 r = 0; r < n_; ++r)
            if (!gone_[r]) local_.push_back(r), result_.kept.push_back(elimination_.order[r]);
        result_.rest = local_graph(0, false);
        return std::move(result_);
    }

private:
    // What is left of a subtree has narrow bags, or has not, or was found too wide with its separator a clique.
    enum State : u8 { kNarrow, kWide, kStuck };

    void link(u32 a, u32 b) { adjacency_[a].push_back(b), adjacency_[b].push_back(a); }
    u32 slot_of(u32 low, u32 high) const {
        return u32(&*std::ranges::lower_bound(later_[low], high) - later_.items.data());
    }

    template <class Visit>
    void for_missing_pairs(Span<u32> separator, Visit visit) {
        work_.spend(20 + 5 * separator.size() * separator.size());
        for (u32 i = 0; i < separator.size(); ++i)
            for (u32 j = i + 1; j < separator.size(); ++j)
                if (!is_edge_[slot_of(separator[i], separator[j])]) visit(i, j);
    }

    bool is_almost_clique(Span<u32> separator) {
        u32 one = kNone, other = kNone, pairs = 0;  // The vertices that are in every missing pair.
        for_missing_pairs(separator, [&](u32 i, u32 j) {
            if (!pairs++) one = i, other = j;
            if (one != i && one != j) one = kNone;
            if (other != i && other != j) other = kNone;
        });
        return !pairs || one != kNone || other != kNone;
    }

    // The graph on `local_`, which starts with a separator of `roots` vertices. Their lists are not read.
    Graph local_graph(u32 roots, bool as_clique) {
        Vec<Vertex> ends;
        for (u32 i = 0; i < local_.size(); ++i) number_[local_[i]] = i;
        for (u32 i = 0; i < local_.size(); ++i) {
            if (i < roots) {
                for (u32 j = 0; j < i; ++j)
                    if (as_clique || is_edge_[slot_of(local_[j], local_[i])]) ends.insert(ends.end(), {j, i});
                continue;
            }
            work_.spend(30 + 20 * adjacency_[local_[i]].size());
            for (u32 other : adjacency_[local_[i]])
                if (number_[other] < i) ends.insert(ends.end(), {number_[other], i});
        }
        for (u32 r : local_) number_[r] = kNone;
        return Graph(u32(local_.size()), ends);
    }

    // Whether the part of the subtree, or of the rest, that lies nearest to the separator makes it a clique.
    bool makes_clique(u32 r, bool inside, u64 steps) {
        const u32 roots = u32(later_[r].size());
        local_.assign(later_[r].begin(), later_[r].end());
        for (u32 root : local_) number_[root] = 0;
        const auto take = [&](u32 v) {
            const bool wanted = !gone_[v] && number_[v] == kNone && (first_[r] <= v && v <= r) == inside;
            if (!wanted || adjacency_[v].size() > steps) return;
            steps -= adjacency_[v].size();
            number_[v] = 0;
            local_.push_back(v);
        };
        if (inside) take(r);
        for (size_t i = 0; i < local_.size(); ++i)
            if (i >= roots || adjacency_[local_[i]].size() <= steps) std::ranges::for_each(adjacency_[local_[i]], take);
        return contracts_to_clique(local_graph(roots, false), roots, kAttempts, work_);
    }

    void try_to_remove(u32 r) {
        const Span<u32> separator = later_[r];
        const u32 roots = u32(separator.size());
        // The side with most of the graph is left for the caller.
        if (state_[r] == kWide && 4 * u64{size_[r] + roots} > 3 * (n_ - result_.eliminated.size())) return;
        if (!is_almost_clique(separator) && (size_[r] == 1 || !makes_clique(r, true, kRegionStepsPerRoot * roots)))
            return;

        local_.assign(separator.begin(), separator.end());
        for (u32 end = r + 1; end > first_[r];)
            if (gone_[--end]) end = gone_from_[end];
            else local_.push_back(end);
        Vec<u32> order(local_.rbegin(), local_.rend() - roots);
        if (state_[r] == kWide) {
            const Graph side = local_graph(roots, true);
            Vec<Vertex> found;
            if (const Finding finding = decide_(side, found); finding != Finding::kFound) {
                result_.refuted = finding == Finding::kRefuted && (!roots || makes_clique(r, false, kUnlimitedWork));
                state_[r] = kStuck;
                return;
            }
            found = with_clique_last(side, found, roots);
            for (size_t i = 0; i < order.size(); ++i) order[i] = local_[found[i]];
        }
        for (u32 v : order) gone_[v] = 1, result_.eliminated.push_back(elimination_.order[v]);
        gone_from_[r] = first_[r];
        for_missing_pairs(separator, [&](u32 i, u32 j) {
            is_edge_[slot_of(separator[i], separator[j])] = 1;
            link(separator[i], separator[j]);
        });
    }

    const Elimination& elimination_;
    const Lists<u32>& later_;
    const u32 k_, n_;
    const Decider& decide_;
    Work& work_;

    Vec<u8> is_edge_;  // The cliques that replace removed parts are all within the filled graph.
    Vec<Vec<u32>> adjacency_;
    Vec<u32> first_, size_;
    Vec<State> state_;
    Vec<u8> gone_;
    Vec<u32> gone_from_;  // For the top of a removed subtree, its first rank.
    Vec<u32> local_, number_;
    Peeled result_;
};

}  // namespace

Peeled peel_safe_parts(const Elimination& elimination, u32 k, const Decider& decide, Work& work) {
    return Peeler(elimination, k, decide, work).run();
}

// The bag of the clique's first vertex holds all of it, and becomes the root. Only the vertices on the
// way up from there change their home: to the lowest bag on that way that has them.
Vec<Vertex> with_clique_last(const Graph& graph, Span<Vertex> order, u32 clique) {
    const Elimination filled = eliminate(graph, order);
    Vec<Vertex> backwards;
    Vec<u8> moved(graph.n());
    const auto move = [&](Vertex v) {
        if (!moved[v]) moved[v] = 1, backwards.push_back(v);
    };
    for (Vertex v = 0; v < clique; ++v) move(v);
    for (u32 r = u32(std::ranges::find_if(order, [&](Vertex v) { return v < clique; }) - order.begin());
         r < graph.n();) {
        for (u32 other : filled.later[r]) move(order[other]);
        r = filled.later[r].empty() ? kNone : filled.later[r][0];
    }
    for (u32 r = graph.n(); r--;) move(order[r]);
    return {backwards.rbegin(), backwards.rend()};
}

}  // namespace courcelle
