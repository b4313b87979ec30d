// A full component of a set S is a component of G - S that has all of S for neighbours. Where S has
// several, the one with the lowest vertex is outbound and the others are inbound. An inbound
// component is feasible if, with its neighbours made a clique, it has treewidth at most k.
//
// Some best decomposition has only potential maximal cliques for bags, and only inbound components
// below each bag. Such a bag is a vertex with its neighbours, or a union of the boundaries of the
// components below it, or such a union with one of its vertices' neighbours in the full component.
// So the search builds bags from feasible components only, and never meets an infeasible one.
#include "treewidth/block_search.hpp"

#include <numeric>
#include <queue>
#include <utility>

#include "support/interner.hpp"
#include "treewidth/components.hpp"
#include "treewidth/sieve.hpp"

namespace courcelle {
namespace {

class BlockSearch {
public:
    BlockSearch(const Graph& graph, u32 k, Work& work)
        : graph_(graph),
          k_(k),
          words_(bits::words_for(graph.n())),
          work_(work),
          parts_(graph),
          sieve_(graph.n(), k + 1),
          open_sides_(words_, 0),
          set_(words_),
          joined_(words_),
          crib_(words_) {}

    Finding run() {
        for (Vertex v = 0; v < graph_.n() && !work_.exhausted(); ++v) {
            if (graph_.degree(v) > k_) continue;
            std::ranges::copy(parts_.neighbours(v), set_.begin());
            bits::add(set_, v);
            try_bag(set_);
        }
        while (root_ == kNone) {
            if (work_.exhausted()) return Finding::kGaveUp;
            if (!woken_.empty()) {
                const u32 bag = woken_.back();
                woken_.pop_back();
                split(sets_[bag]);
                settle(bag);
            } else if (!largest_first_.empty()) {
                const u32 block = largest_first_.top().second;
                largest_first_.pop();
                combine(block);
            } else {
                return Finding::kRefuted;
            }
        }
        return Finding::kFound;
    }

    Vec<Vertex> order() {
        Vec<Vertex> order;
        Vec<u32> blocks;
        const auto descend = [&](u32 bag, Span<u64> inside) {
            bits::for_each(sets_[bag], [&](Vertex v) {
                if (bits::has(inside, v)) order.push_back(v);
            });
            split(sets_[bag]);
            for (u32 i = 0; i < parts_.size(); ++i)
                if (bits::has(inside, parts_.lowest(i))) blocks.push_back(components_.find(parts_.vertices(i)));
        };
        descend(root_, parts_.everything());
        for (size_t i = 0; i < blocks.size(); ++i) descend(blocks_[blocks[i]].bag, components_[blocks[i]]);
        std::ranges::reverse(order);
        return order;
    }

private:
    // What is known of a candidate separator or bag.
    struct Candidate {
        u32 next_waiting = kNone;
        bool tried_as_bag = false, tried_as_union = false, opened = false;
    };
    // An inbound component: its top bag once it is feasible, and until then the bags that wait for it.
    struct Block {
        u32 bag = kNone, first_waiting = kNone;
    };

    u32 candidate(Span<u64> set) {
        work_.spend(40);
        const u32 id = sets_.intern(set);
        if (id == candidates_.size()) candidates_.emplace_back();
        return id;
    }

    u32 block(Span<u64> component) {
        const u32 id = components_.intern(component);
        if (id == blocks_.size()) blocks_.emplace_back();
        return id;
    }

    void split(Span<u64> removed) {
        work_.spend(100 + u64{graph_.n()} * (2 + words_ / 2));
        parts_.split(removed);
    }

    // The first full component of the set just split at, from number `from` on, or kNone.
    u32 full_component(Span<u64> set, u32 from = 0) const {
        for (u32 i = from; i < parts_.size(); ++i)
            if (bits::subset(set, parts_.boundary(i))) return i;
        return kNone;
    }

    // Whether each two vertices of the set just split at are adjacent or share a component.
    bool is_cliquish(Span<u64> set) {
        bool cliquish = true;
        bits::for_each(set, [&](Vertex v) {
            if (!cliquish) return;
            std::ranges::copy(parts_.neighbours(v), joined_.begin());
            bits::add(joined_, v);
            for (u32 i = 0; i < parts_.size(); ++i)
                if (bits::has(parts_.boundary(i), v)) bits::unite(joined_, parts_.boundary(i));
            cliquish = bits::subset(set, joined_);
        });
        return cliquish;
    }

    void try_bag(Span<u64> set) {
        const u32 id = candidate(set);
        if (std::exchange(candidates_[id].tried_as_bag, true)) return;
        split(set);
        if (full_component(set) == kNone && is_cliquish(set)) settle(id);
    }

    // A union with two full components is the boundary of an inbound one, and is opened if that is feasible.
    void try_union(Span<u64> set) {
        const u32 id = candidate(set);
        if (bits::count(set) > k_ && candidates_[id].tried_as_bag) return;
        if (std::exchange(candidates_[id].tried_as_union, true)) return;
        const bool is_new = !std::exchange(candidates_[id].tried_as_bag, true);
        split(set);
        const u32 full = full_component(set);
        if (full == kNone) {
            if (is_new && is_cliquish(set)) settle(id);
        } else if (bits::count(set) <= k_ && full_component(set, full + 1) == kNone) {
            open(id, parts_.vertices(full));
        }
    }

    // The outbound component with the largest boundary at the bag just split at, or kNone.
    u32 outlet(Span<u64> bag) const {
        u32 best = kNone;
        for (u32 i = 0; i < parts_.size(); ++i) {
            const Span<u64> boundary = parts_.boundary(i);
            bool outbound = parts_.lowest(i) < bits::first_outside(bag, boundary);
            for (u32 j = 0; j < i && outbound; ++j) outbound = bits::subset(parts_.boundary(j), boundary);
            if (outbound && (best == kNone || bits::subset(parts_.boundary(best), boundary))) best = i;
        }
        return best;
    }

    // Takes the potential maximal clique just split at. If all the components below it are feasible,
    // so is the one that they form with it, its crib. If not, it waits for one of them.
    void settle(u32 bag) {
        const u32 out = outlet(sets_[bag]);
        for (u32 w = 0; w < words_; ++w) crib_[w] = sets_[bag][w] & ~(out == kNone ? 0 : parts_.boundary(out)[w]);
        for (u32 i = 0; i < parts_.size(); ++i) {
            if (out != kNone && bits::subset(parts_.boundary(i), parts_.boundary(out))) continue;
            work_.spend(40);
            Block& below = blocks_[block(parts_.vertices(i))];
            if (below.bag == kNone) {
                candidates_[bag].next_waiting = std::exchange(below.first_waiting, bag);
                return;
            }
            bits::unite(crib_, parts_.vertices(i));
        }
        if (out == kNone) {
            root_ = bag;
            return;
        }
        const u32 id = block(crib_);
        if (blocks_[id].bag != kNone) return;
        blocks_[id].bag = bag;
        largest_first_.emplace(bits::count(crib_), id);
        for (u32 next = blocks_[id].first_waiting; next != kNone; next = candidates_[next].next_waiting)
            woken_.push_back(next);
    }

    // Records a union of boundaries with the component in which the rest of a bag must lie, and
    // tries the bags that one vertex's neighbours complete.
    void open(u32 separator, Span<u64> side) {
        if (std::exchange(candidates_[separator].opened, true)) return;
        const u32 id = u32(open_separators_.size());
        open_separators_.push_back(separator);
        open_sides_.push_back(side);
        sieve_.insert(sets_[separator], id);
        corners_.clear();
        bits::for_each(sets_[separator], [&](Vertex v) { corners_.push_back(v); });
        for (Vertex v : corners_) {
            const Span<u64> base = sets_[separator], around = parts_.neighbours(v), inside = open_sides_[id];
            for (u32 w = 0; w < words_; ++w) set_[w] = base[w] | (around[w] & inside[w]);
            if (bits::count(set_) <= k_ + 1) try_bag(set_);
        }
    }

    // Joins a feasible component's boundary to every recorded union whose open side holds it.
    void combine(u32 id) {
        inside_.assign(components_[id].begin(), components_[id].end());
        boundary_.assign(sets_[blocks_[id].bag].begin(), sets_[blocks_[id].bag].end());
        for (u32 w = 0; w < words_; ++w) boundary_[w] &= ~inside_[w];
        sieve_.find(boundary_, inside_, matches_, work_);
        split(boundary_);
        open(candidate(boundary_), parts_.vertices(full_component(boundary_)));
        for (u32 match : matches_) {
            if (root_ != kNone || work_.exhausted()) return;
            work_.spend(10);
            if (!bits::subset(inside_, open_sides_[match])) continue;
            std::ranges::copy(sets_[open_separators_[match]], set_.begin());
            if (bits::subset(set_, boundary_)) continue;
            bits::unite(set_, boundary_);
            try_union(set_);
        }
    }

    const Graph& graph_;
    const u32 k_, words_;
    Work& work_;
    Components parts_;

    Interner sets_, components_;
    Vec<Candidate> candidates_;  // By id in `sets_`.
    Vec<Block> blocks_;          // By id in `components_`.
    std::priority_queue<std::pair<u32, u32>, Vec<std::pair<u32, u32>>> largest_first_;
    Vec<u32> woken_;
    u32 root_ = kNone;

    Sieve sieve_;
    Vec<u32> open_separators_;
    bits::Matrix open_sides_;

    Vec<u64> set_, joined_, crib_, inside_, boundary_;
    Vec<u32> matches_, corners_;
};

}  // namespace

Finding search_blocks(const Graph& graph, u32 k, Work& work, Vec<Vertex>& order) {
    if (graph.n() <= k + u64{1}) {
        order.resize(graph.n());
        std::iota(order.begin(), order.end(), 0);
        return Finding::kFound;
    }
    // The adjacency matrix alone would cost more than is allowed.
    if (u64{graph.n()} * bits::words_for(graph.n()) > work.left()) return Finding::kGaveUp;
    BlockSearch search(graph, k, work);
    const Finding finding = search.run();
    if (finding == Finding::kFound) order = search.order();
    return finding;
}

}  // namespace courcelle
