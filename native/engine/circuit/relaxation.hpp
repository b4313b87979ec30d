// A lower bound on the cost of every solution that uses a row, with the constraints priced into the objective
// (Lagrangian relaxation). It only spares work: any prices give true bounds, and rounding is allowed for.
#pragma once

#include "engine/circuit/totals.hpp"

namespace courcelle {

class Relaxation {
public:
    Relaxation(const Circuit& base, const std::vector<Constraint>& constraints, const Measure& objective);

    // For all solutions; for those with a row; and for those that reach it with this cost and these totals.
    double bound() const { return bound(outside_.size() - 1); }
    double bound(size_t row) const { return inside_[row] + outside_[row] + constant_; }
    double bound(size_t row, Cost cost, const Cost* totals) const {
        double priced = double(cost) + outside_[row] + constant_;
        for (size_t i = 0; i < prices_.size(); ++i) priced += prices_[i] * double(totals[i]);
        return priced;
    }
    // A small share of what one element can cost, and at least 1.
    double step() const { return step_; }

private:
    Vec<double> prices_, inside_, outside_;
    double constant_ = 0, step_ = 1;
};

}  // namespace courcelle
