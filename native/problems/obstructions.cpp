#include "problems/obstructions.hpp"

#include <numeric>
#include <random>

#include "problems/balls.hpp"
#include "problems/planarity.hpp"
#include "treewidth/decision.hpp"

namespace courcelle {
namespace {

// In a ball, numbered breadth first: the cycle that the earliest edge outside the search tree closes.
Vec<Vertex> first_cycle(const Graph& ball) {
    const auto parent = [&](Vertex v) { return ball.neighbours(v)[0]; };
    for (Vertex v = 1; v < ball.n(); ++v) {
        if (ball.degree(v) < 2 || ball.neighbours(v)[1] > v) continue;
        Vec<Vertex> one{v, parent(v)}, other{ball.neighbours(v)[1]};
        while (one.back() != other.back()) {
            Vec<Vertex>& deeper = one.back() > other.back() ? one : other;
            deeper.push_back(parent(deeper.back()));
        }
        one.insert(one.end(), other.rbegin() + 1, other.rend());
        return one;
    }
    return {};
}

// Drops ever shorter runs of vertices while `holds` stays true. That ends in a minimal set, unless the
// set is so long that finishing would take quadratic time.
template <class Holds>
Vec<Vertex> minimise(const Graph& graph, Holds holds) {
    if (!holds(graph)) return {};
    Vec<Vertex> kept(graph.n()), trial;
    std::iota(kept.begin(), kept.end(), 0);
    Graph current = graph;
    Work work(100 * u64{graph.n()} + 200'000);
    for (u32 run = graph.n(); run > 1 && !work.exhausted();) {
        run = (std::min(run, current.n()) + 1) / 2;
        for (u32 end = current.n(); end && !work.exhausted();) {
            const u32 begin = end - std::min(end, run);
            trial.resize(current.n());
            std::iota(trial.begin(), trial.end(), 0);
            trial.erase(trial.begin() + begin, trial.begin() + end);
            work.spend(current.n());
            if (Graph smaller = current.induced(trial); holds(smaller)) {
                kept.erase(kept.begin() + begin, kept.begin() + end);
                current = std::move(smaller);
            }
            end = begin;
        }
    }
    return kept;
}

}  // namespace

bool exceeds_width(const Graph& graph, u32 eta) {
    if (graph.n() < u64{eta} + 2 || graph.m() < (u64{eta} + 1) * (u64{eta} + 2) / 2) return false;
    return decide_treewidth(graph, eta, eta <= 3 ? kUnlimitedWork : 2'000'000).finding == Finding::kRefuted;
}

Lists<Vertex> pack_obstructions(const Graph& graph, u32 eta, Span<Vertex> removed, u32 most, u32 seed) {
    eta = std::min(eta, graph.n());
    const PackingRules rules{eta + 2, eta ? 2u : 1u, true, most, seed};
    return pack(graph, removed, rules, [&](const Graph& ball, Span<Vertex>) {
        if (eta == 0) return ball.m() ? Vec<Vertex>{0, 1} : Vec<Vertex>{};
        if (eta == 1) return first_cycle(ball);
        return minimise(ball, [&](const Graph& part) { return exceeds_width(part, eta); });
    });
}

Vec<Vertex> nonplanar_part(const Graph& graph) {
    const auto find = [](const Graph& ball, Span<Vertex>) {
        return minimise(ball, [](const Graph& part) { return !is_planar(part); });
    };
    return pack(graph, {}, {5, 2, true, 1, 0}, find).items;
}

}  // namespace courcelle
