// Good solutions of a system of inequalities in Boolean variables. It proves nothing.
#pragma once

#include "support/vec.hpp"

namespace courcelle {

// Row r says that the `factors` of its true `literals`, at starts[r] .. starts[r + 1], add up to least[r] or more.
// Factors are positive. Literal v > 0 is variable v and -v its negation; a row names a variable at most once.
// A true variable v costs costs[v], of either sign.
//
// Searches from the values `start` until `patience` units of work, some nanoseconds each, bring no cheaper
// solution. Returns the cheapest one met, or nothing.
Vec<u8> local_search(Span<u32> starts, Span<std::int32_t> literals, Span<i64> factors, Span<i64> least, Span<i64> costs,
                     Span<u8> start, u64 patience, u64 seed);

}  // namespace courcelle
