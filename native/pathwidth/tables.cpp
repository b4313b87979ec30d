#include "pathwidth/tables.hpp"

namespace courcelle {
namespace {

template <class T>
void append(Lists<T>& lists, Span<T> items) {
    lists.items.insert(lists.items.end(), items.begin(), items.end());
    lists.close();
}

}  // namespace

Tables::Tables(u32 k) : k_(k) {
    for (Characteristic only : {Characteristic(kNothing), Characteristic(kEdge)}) {
        const u64 row = intern_row(only, only);
        tables_.intern({&row, 1});
    }
}

u32 Tables::intern_row(Characteristic sequence, Characteristic mirrored) {
    const u32 row = rows_.intern(sequence);
    if (row == mirrored_.size()) append(mirrored_, mirrored), met_in_.push_back(0);
    return row;
}

void Tables::keep_if_undominated(const Outcome& outcome, Vec<Outcome>& kept, Work& work) const {
    const auto beats = [&](u32 a, u32 b) {
        return dominates(rows_[a], rows_[b], work) || dominates(mirrored_[a], rows_[b], work);
    };
    for (size_t i = 0; i < kept.size(); ++i)
        if (beats(kept[i].row, outcome.row)) return std::swap(kept[i], kept[i / 2]);  // Strong rows move up.
    std::erase_if(kept, [&](const Outcome& other) { return beats(outcome.row, other.row); });
    kept.push_back(outcome);
}

u32 Tables::glue_rows(u32 left, u32 right, Overlap overlap, Work& work) {
    const u64 key[] = {u64{left} << 32 | right, overlap.code()};
    work.spend(30);
    if (const u32 known = row_pairs_.find(key); known != kNone) return known;

    const auto is_symmetric = [&](u32 row) { return std::ranges::equal(rows_[row], mirrored_[row]); };
    pair_kept_.clear();
    for (bool mirrors_right : {false, true}) {
        if (mirrors_right && (is_symmetric(left) || is_symmetric(right))) break;
        interleaver_.set(rows_[left], mirrors_right ? mirrored_[right] : rows_[right], overlap);
        if (!interleaver_.enumerate(k_, work)) return kNone;
        for (u32 i = 0; i < interleaver_.size(); ++i) {
            const Characteristic result = interleaver_.result(i);
            mirror(result, scratch_);
            const bool mirrors = std::ranges::lexicographical_compare(scratch_, result);
            const u32 row = mirrors ? intern_row(scratch_, result) : intern_row(result, scratch_);
            work.spend(100);
            keep_if_undominated({row, {0, 0, mirrors_right, mirrors, routes_.size()}}, pair_kept_, work);
            if (pair_kept_.back().origin.route != routes_.size()) continue;
            interleaver_.append_route(i, routes_.items);
            routes_.close();
            interleaver_.append_cuts(routes_[routes_.size() - 1], cuts_.items);
            cuts_.close();
        }
    }
    append<Outcome>(outcomes_, pair_kept_);
    return row_pairs_.intern(key);
}

u32 Tables::glue(u32 left, u32 right, Overlap overlap, Work& work) {
    const u64 key[] = {u64{left} << 32 | right, overlap.code()};
    work.spend(30);
    if (const u32 known = steps_.find(key); known != kNone) return known;

    ++attempt_;
    table_kept_.clear();
    for (u32 i = 0; i < tables_[left].size(); ++i)
        for (u32 j = 0; j < tables_[right].size(); ++j) {
            const u32 pair = glue_rows(u32(tables_[left][i]), u32(tables_[right][j]), overlap, work);
            if (pair == kNone || work.exhausted()) return kNone;
            for (Outcome outcome : outcomes_[pair]) {
                if (met_in_[outcome.row] == attempt_) continue;
                met_in_[outcome.row] = attempt_;
                outcome.origin.left_row = i, outcome.origin.right_row = j;
                keep_if_undominated(outcome, table_kept_, work);
            }
        }
    std::ranges::sort(table_kept_, {}, &Outcome::row);
    scratch_.clear();
    for (const Outcome& outcome : table_kept_)
        scratch_.push_back(outcome.row), origins_.items.push_back(outcome.origin);
    origins_.close();
    results_.push_back(tables_.intern(scratch_));
    return steps_.intern(key);
}

}  // namespace courcelle
