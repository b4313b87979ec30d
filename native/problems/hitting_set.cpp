#include "problems/hitting_set.hpp"

#include <algorithm>
#include <numeric>

namespace courcelle {
namespace {

class HittingSearch {
public:
    HittingSearch(u32 n, const Lists<u32>& sets) : sets_(sets), is_barred_(n), is_packed_(n), uses_(n) {}

    // `open` holds the sets not yet hit, the small ones first.
    bool extend(Span<u32> open, u32 left) {
        if (open.empty()) return true;
        Vec<u32> choices;
        if (!choose(open, left, choices)) return false;
        Vec<u32> rest;
        for (u32 x : choices) {
            rest.clear();
            for (u32 set : open)
                if (std::ranges::find(sets_[set], x) == sets_[set].end()) rest.push_back(set);
            chosen.push_back(x);
            if (extend(rest, left - 1)) return true;
            chosen.pop_back();
            is_barred_[x] = 1;  // Every solution with x has been tried.
        }
        for (u32 x : choices) is_barred_[x] = 0;
        return false;
    }

    Vec<u32> chosen;

private:
    // The free members of the set that has the fewest. False if more than `left` sets are disjoint.
    bool choose(Span<u32> open, u32 left, Vec<u32>& choices) {
        for (u32 set : open)
            for (u32 x : sets_[set]) is_packed_[x] = 0, uses_[x] = 0;
        u32 disjoint = 0, fewest = kNone, tightest = 0;
        for (u32 set : open) {
            ticker_.tick(sets_[set].size());
            u32 free = 0, packed = 0;
            for (u32 x : sets_[set]) free += !is_barred_[x], packed += is_packed_[x], ++uses_[x];
            if (free < fewest) fewest = free, tightest = set;
            if (packed) continue;
            if (!free || ++disjoint > left) return false;
            for (u32 x : sets_[set]) is_packed_[x] = !is_barred_[x];
        }
        for (u32 x : sets_[tightest])
            if (!is_barred_[x]) choices.push_back(x);
        std::ranges::stable_sort(choices, std::greater(), [&](u32 x) { return uses_[x]; });
        return true;
    }

    const Lists<u32>& sets_;
    Vec<u8> is_barred_, is_packed_;
    Vec<u32> uses_;
    Ticker ticker_;
};

}  // namespace

std::optional<Vec<u32>> hitting_set(u32 n, const Lists<u32>& sets, u32 most) {
    if (most > kMaxHittingSet || std::ranges::any_of(sets.items, [&](u32 x) { return x >= n; }))
        throw BadInput("a hitting set is sought among at most 64 of the given numbers");
    Vec<u32> open(sets.size());
    std::iota(open.begin(), open.end(), 0);
    std::ranges::stable_sort(open, {}, [&](u32 set) { return sets[set].size(); });
    HittingSearch search(n, sets);
    if (!search.extend(open, most)) return {};
    return std::move(search.chosen);
}

}  // namespace courcelle
