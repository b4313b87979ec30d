// Sums of products of natural numbers, which is where counting spends its time.
#pragma once

#include "engine/tables/semiring.hpp"

namespace courcelle {

// Without its leading zeros.
inline Span<u64> trimmed(Span<u64> number) {
    size_t length = number.size();
    while (length && !number[length - 1]) --length;
    return number.first(length);
}

// sum += a * b. The result must fit.
void add_product(Span<u64> a, Span<u64> b, u64* sum);

// Adds each pair's product to its row of `sum`, for values of one term. `sum` has room for them all.
void add_products(const Values& left, const Values& right, Span<Pair> pairs, Values& sum);

}  // namespace courcelle
