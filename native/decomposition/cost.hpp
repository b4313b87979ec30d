// What evaluating a query along an elimination is predicted to cost.
#pragma once

#include <algorithm>
#include <array>

#include "decomposition/elimination.hpp"
#include "support/bits.hpp"

namespace courcelle {

// A table over b boundary vertices has growth^b rows. Gluing two tables takes a step for each row over
// the union of their boundaries, times a factor for each vertex they share. Costs are in nanoseconds.
class CostModel {
public:
    static constexpr u32 kMaxBag = 64;

    struct Boundary {
        u32 size;
        u64 places;
    };

    explicit CostModel(double growth);

    // A pass over a table of this many vertices, which is the least that a bag of this size costs.
    double pass(u32 size) const { return pass_[size]; }

    // The factor for a boundary that has so many edges more than vertices.
    double crowded(u32 edges) const { return crowded_[edges]; }

    // Glues the children's tables and the star of the bag's own edges, small ones first, and forgets.
    // Reorders `tables`. The star includes the place of the bag's own vertex.
    double bag(std::span<Boundary> tables, u64 star) const {
        if (tables.size() == 2 && tables[0].size > tables[1].size) std::swap(tables[0], tables[1]);
        if (tables.size() > 2) std::ranges::sort(tables, {}, &Boundary::size);
        u32 size = bits::count(star);
        double cost = 0;
        bool only_edges = true;  // Edges are a filter: they do not multiply the rows they meet.
        for (Boundary table : tables) {
            star |= table.places;
            const u32 joint = bits::count(star), shared = size + table.size - joint;
            cost += pass_[joint] * (only_edges ? 1 : pairing_[shared]);
            size = joint, only_edges = false;
        }
        return cost + pass_[size];
    }

private:
    std::array<double, kMaxBag + 1> pass_, pairing_, crowded_;
};

// In nanoseconds; infinite if a bag is larger than the model's largest. Each rank's share goes to `by_rank`.
double predicted_cost(const Elimination& elimination, const CostModel& model, Vec<double>* by_rank = nullptr);

// A factor on the predicted cost, at least 1. A boundary vertex with several edges glued in has more states than one
// with a single edge, so this grows with such edges, in the bags that cost most by `by_rank`.
double crowding(const Elimination& elimination, const CostModel& model, Span<double> by_rank);

// The size of the filled graph.
struct Fill {
    int width = -1;
    u64 edges = 0;
};

// Takes nearly linear time in the graph, however large the fill (Gilbert, Ng and Peyton's column counts).
Fill measure_fill(const Graph& graph, Span<Vertex> order);

}  // namespace courcelle
