// The solutions of a circuit that meet bounds on sums, or the best of those, as a circuit again.
#pragma once

#include "engine/circuit/circuit.hpp"

namespace courcelle {

// lower <= sum <= upper, or with `unequal`, sum != upper. A sum that has no lower bound has -kInfinite.
struct Constraint {
    Measure sum;
    Cost lower, upper;
    bool unequal;
};

enum class Keep { kAll, kAllBest, kOneBest };

// `base` must be satisfiable, and outlive the result.
Restriction restrict(const Circuit& base, const std::vector<Constraint>& constraints, const Measure& objective,
                     Keep keep);

}  // namespace courcelle
