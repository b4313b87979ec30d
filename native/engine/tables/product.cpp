#include "engine/tables/product.hpp"

#include "engine/tables/pruning.hpp"
#include "support/parallel.hpp"

namespace courcelle {
namespace {

template <class T>
void append(Vec<T>& all, const Vec<T>& more) {
    all.insert(all.end(), more.begin(), more.end());
}

Product concatenate(std::vector<Product>& parts) {
    Product whole = std::move(parts[0]);
    size_t words = whole.rows.data.size(), digits = whole.values.digits.size();
    for (const Product& part : parts) words += part.rows.data.size(), digits += part.values.digits.size();
    whole.rows.data.reserve(words);
    whole.values.digits.reserve(digits);
    for (size_t i = 1; i < parts.size(); ++i) {
        poll();
        Product part = std::move(parts[i]);
        if (u64{whole.rows.size()} + part.rows.size() >= kNone / 4)
            throw LimitReached("memory", "a table passed a billion rows");
        for (Pair& pair : part.all) pair.result += whole.rows.size();
        append(whole.rows.data, part.rows.data);
        append(whole.values.costs, part.values.costs);
        append(whole.values.digits, part.values.digits);
        append(whole.best, part.best);
        append(whole.all, part.all);
    }
    return whole;
}

}  // namespace

const Rows& PlacedJoin::place(const Block& block, const Rows& rows, u64 positions, Rows& moved) {
    const Relabelling map = Relabelling::onto(positions);
    return map.is_identity() ? rows : moved = block.permute(rows, map);
}

PlacedJoin::PlacedJoin(const Block& block, const Rows& left, const Rows& right, const Gluing& gluing)
    : join(block, place(block, left, gluing.left, left_), place(block, right, gluing.right, right_), gluing.left,
           gluing.right, gluing.forget) {}

void Product::keep(const Rows& from, Span<u32> kept) {
    rows = from.select(kept), values.costs = select(values.costs, kept), best = select(best, kept);
}

void expect_table(double bytes, size_t limit) {
    if (bytes < 2.0 * limit) return;
    char text[160];
    std::snprintf(text, sizeof text, "a table would need about %.2g MB, and the memory limit is %.0f MB",
                  bytes / 1048576, limit / 1048576.0);
    throw LimitReached("memory", text);
}

Product multiply(const Block& block, const Join& join, u32 boundary, const Semiring& semiring, const Values& left,
                 const Values& right) {
    std::vector<Product> parts(join.slices());
    const size_t limit = parts.size() < 16 ? 0 : memory_limit();
    std::atomic<u64> done{0}, bytes{0};
    const auto run_slice = [&](u32 slice) {
        Product& part = parts[slice];
        part.rows = join.run(slice, [&](Span<Pair> pairs, u32 rows) {
            semiring.add(left, right, pairs, rows, part.values, part.best);
            if (semiring.traits.keeps_all_sources) part.all.insert(part.all.end(), pairs.begin(), pairs.end());
        });
        if (semiring.traits.selects)
            part.keep(part.rows, rows_worth_keeping(block, part.rows, part.values.costs, boundary));
        // Slices are much alike, so the first few tell the size of the whole.
        const u64 finished = ++done, so_far = bytes += 8 * (part.rows.data.size() + part.values.digits.size());
        if (finished >= 16 && so_far >> 25) expect_table(double(so_far) / finished * parts.size(), limit);
    };
    parallel_for(join.slices(), block.body()->is_pure() ? join.slices() / 2 : 1, run_slice);
    return parts.size() == 1 ? std::move(parts[0]) : concatenate(parts);
}

}  // namespace courcelle
