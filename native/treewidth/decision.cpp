#include "treewidth/decision.hpp"

#include <numeric>
#include <optional>

#include "decomposition/bounds.hpp"
#include "decomposition/cost.hpp"
#include "decomposition/greedy.hpp"
#include "decomposition/reductions.hpp"
#include "decomposition/sweep.hpp"
#include "pathwidth/layout.hpp"
#include "treewidth/block_search.hpp"
#include "treewidth/connected_parts.hpp"
#include "treewidth/contraction.hpp"
#include "treewidth/kernel.hpp"
#include "treewidth/windows.hpp"

namespace courcelle {
namespace {

constexpr u32 kTiny = 20;       // A kernel this small is searched at once.
constexpr u32 kLarge = 1000;    // In one this large, windows cost less than looking for separators.
constexpr u32 kIdleRounds = 3;  // How many heuristic orders may show no safe separator before the search begins.
constexpr u32 kFirstWindow = 40, kLastEarlyWindow = 300;

// The stages go from cheap to dear. Each returns true once it has settled `decision_`.
class Stages {
public:
    // A window or a minor is `nested`: it is small already, so it has no minors of its own.
    Stages(Kernel& kernel, u32 k, bool nested, Work& work) : kernel_(kernel), k_(k), nested_(nested), work_(work) {}

    Decision run() {
        if (!simplify() && !search_locally()) search();
        return std::move(decision_);
    }

private:
    const Graph& graph() const { return kernel_.graph(); }

    bool found(Span<Vertex> order) {
        decision_ = {Finding::kFound, kernel_.lift(order), {}};
        return true;
    }

    bool refuted(std::string reason) {
        decision_ = {Finding::kRefuted, {}, std::move(reason)};
        return true;
    }

    Decider decider(bool nested) {
        return [this, nested](const Graph& smaller, Vec<Vertex>& order) {
            Kernel kernel(smaller);
            Decision decision = Stages(kernel, k_, nested, work_).run();
            order = std::move(decision.order);
            inner_reason_ = std::move(decision.reason);
            return decision.finding;
        };
    }

    bool reduce_and_bound() {
        work_.spend(2000 + 300 * u64{graph().m()});
        Reduction reduction = reduce(graph(), int(k_));
        if (reduction.lower > int(k_)) return refuted(reduced_to(reduction.lower));
        kernel_.shrink(reduction.prefix.order, reduction.vertices, std::move(reduction.kernel));
        if (graph().n() == 0) return found({});
        const LowerBound bound = lower_bound(graph(), int(k_) + 1);
        return bound.width > int(k_) && refuted(bound.reason);
    }

    // Keeps a heuristic order as the guess, unless it is so wide that it says nothing about width k.
    bool guess(u32 round) {
        const u32 widest = 2 * k_ + 8;
        Vec<Vertex> order = sweep_order(graph(), work_);
        const int swept = measure_fill(graph(), order).width;
        if (swept <= int(k_)) return found(order);
        const GreedyLimits limits{widest, u64{widest} * widest * 100 * graph().n()};
        Vec<Vertex> greedy = greedy_order(graph(), round % 2 ? Greed::kFill : Greed::kMeanFill, true, limits, work_);
        work_.spend(300 * u64{graph().m()});
        guess_.reset();
        if (!greedy.empty() && measure_fill(graph(), greedy).width <= int(widest)) adopt(greedy);
        else if (swept <= int(widest)) adopt(order);
        return guess_ && guess_->width <= int(k_) && found(guess_->order);
    }

    void adopt(Span<Vertex> order) { guess_ = eliminate(graph(), postorder_layout(eliminate(graph(), order))); }

    // Ends with a guess for the kernel as it then is, if there is any.
    bool simplify() {
        for (u32 round = 0, idle = 0;; ++round) {
            if (idle == 0 && reduce_and_bound()) return true;
            if (guess(round) || work_.exhausted()) return true;
            if (round == 0 && graph().n() >= kLarge && search_growing_windows()) return true;
            if (!guess_ || graph().n() <= kTiny || idle >= (graph().n() >= kLarge ? 1 : kIdleRounds)) return false;
            Peeled peeled = peel_safe_parts(*guess_, k_, decider(nested_), work_);
            if (peeled.refuted) return refuted(inner_reason_);
            const bool paid = peeled.eliminated.size() > graph().n() / 64;
            kernel_.shrink(peeled.eliminated, peeled.kept, std::move(peeled.rest));
            idle = paid ? 0 : idle + 1;
        }
    }

    bool pass_windows(u32 size) {
        if (!guess_) return false;
        Vec<Vertex> order;
        const Finding finding = search_windows(graph(), *guess_, k_, size, decider(true), work_, order);
        if (finding == Finding::kFound) return found(order);
        if (finding == Finding::kRefuted) return refuted(inner_reason_);
        adopt(order);
        return false;
    }

    // Goes on while each pass removes a good part of the wide bags, or few are left.
    bool search_growing_windows() {
        const auto wide_bags = [&] {
            size_t count = 0;
            for (u32 r = 0; r < guess_->size(); ++r) count += guess_->later[r].size() > k_;
            return count;
        };
        for (u32 size = kFirstWindow; guess_ && size <= kLastEarlyWindow; size += size / 4) {
            const size_t before = wide_bags();
            if (pass_windows(size)) return true;
            if (const size_t left = wide_bags(); 4 * left > 3 * before && left * size > graph().n()) break;
        }
        return false;
    }

    // The search's cost grows so fast with the graph that all the smaller ones together cost less.
    bool search_locally() {
        if (nested_ || graph().n() < kFirstWindow) return false;
        Vec<Graph> minors = shrinking_minors(graph(), kTiny, graph().n() / 2, work_);
        Vec<Vertex> order;
        for (u32 size = kFirstWindow; !minors.empty() && !work_.exhausted(); minors.pop_back()) {
            if (decider(true)(minors.back(), order) == Finding::kRefuted) return refuted(inner_reason_);
            if (minors.back().n() < size) continue;
            if (pass_windows(size)) return true;
            size += size / 2;
        }
        return work_.exhausted();
    }

    // Searches each component, numbered from the end of the guess.
    bool search() {
        const ConnectedParts parts(graph(), false);
        Vec<u32> rank(graph().n());
        for (u32 r = 0; r < graph().n(); ++r) rank[guess_ ? guess_->order[r] : r] = guess_ ? r : graph().degree(r);
        Vec<Vertex> whole, order;
        for (u32 part = 0; part < parts.size(); ++part) {
            const Span<Vertex> members = parts.members(part);
            Vec<Vertex> numbering(members.size());
            std::iota(numbering.begin(), numbering.end(), 0);
            std::ranges::stable_sort(numbering, std::greater(), [&](Vertex v) { return rank[members[v]]; });
            const Finding finding = search_blocks(parts.graph(part).induced(numbering), k_, work_, order);
            if (finding == Finding::kGaveUp) return false;
            if (finding == Finding::kRefuted)
                return refuted("an exhaustive search of a minor with " + std::to_string(members.size()) +
                               " vertices found no decomposition of width " + std::to_string(k_));
            for (Vertex v : order) whole.push_back(members[numbering[v]]);
        }
        return found(whole);
    }

    Kernel& kernel_;
    const u32 k_;
    const bool nested_;
    Work& work_;
    std::optional<Elimination> guess_;  // In postorder.
    Decision decision_;
    std::string inner_reason_;
};

}  // namespace

Decision decide_kernel(Kernel& kernel, u32 k, Work& work) { return Stages(kernel, k, false, work).run(); }

Decision decide_treewidth(const Graph& graph, u32 k, u64 allowance) {
    Kernel kernel(graph);
    Work work(allowance);
    return decide_kernel(kernel, std::min(k, graph.n()), work);
}

}  // namespace courcelle
