// Summing, ahead of a large join, the right rows that a left row cannot tell apart.
//
// A left row acts on a right one only through the shared positions: it ties some of them together, and adds to their
// counters. Once it has tied seven positions into three blocks, the 877 partitions of those seven lead to just 5
// results. So the left rows are put in classes by what they do to the shared positions, and for each class the right
// rows that then look alike become one, with the sum of their values. This is the distributive law: it subtracts
// nothing, and holds in every semiring.
//
// The classes are refined one position at a time, each starting from its parent's sums, for as long as that costs
// well below the pairs that are left.
#pragma once

#include <optional>

#include "engine/tables/semiring.hpp"

namespace courcelle {

struct Quotient {
    Matching matching;  // Its groups are of the sums.
    Vec<u32> origins;   // By sum, a right row that stands for its terms: the best, if the semiring selects.
    Values values;
};

// Nothing if the join is best run as it is. With `always`, which is for tests, any join is taken to the last position.
std::optional<Quotient> quotient(const Join& join, const Semiring& semiring, const Values& right, bool always);

}  // namespace courcelle
