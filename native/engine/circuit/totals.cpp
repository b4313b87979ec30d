// Each row of the base is split into *entries*, one for each tuple of totals that can be reached below it. Only the
// entries are stored: their pairs, which may be as many as their square, are made again when they are asked for.
#include "engine/circuit/totals.hpp"

#include <cassert>
#include <cmath>
#include <cstring>

#include "engine/circuit/extremes.hpp"
#include "engine/circuit/relaxation.hpp"
#include "engine/circuit/stored.hpp"

namespace courcelle {
namespace {

constexpr size_t kBatch = 4096;
constexpr u32 kMostEntries[] = {4, 32, kNone};  // For each row, in two tries and then in earnest.
constexpr Cost kMostDirect = 1 << 16;           // Totals of one sum in a range this short are told apart by an array.

// What a row's total of one sum may be, given the least and the most that the other elements can add.
//
// Totals that meet the constraint whatever they add are *settled*, and become one: the greatest. That stays within
// the totals that the row can have, so the windows of the other rows hold for it too.
struct Window {
    Cost least, most;
    Cost first_settled, last_settled;

    Cost settle(Cost total) const { return first_settled <= total && total <= last_settled ? last_settled : total; }
};

// By row of the base and then by constraint.
Vec<Window> windows_of(const Circuit& base, const std::vector<Constraint>& constraints) {
    Vec<Window> windows(base.all_rows() * constraints.size());
    for (size_t i = 0; i < constraints.size(); ++i) {
        const Constraint& constraint = constraints[i];
        Vec<Cost> inside[2], outside[2];  // The least of the sum, and of its negative.
        for (int negated : {0, 1}) {
            inside[negated] = least_costs(base, constraint.sum, 1 - 2 * negated);
            outside[negated] = least_outside(base, kInfinite, inside[negated]);
        }
        for (size_t row = 0; row < base.all_rows(); ++row) {
            const Cost least = inside[0][row], most = -inside[1][row], upper = constraint.upper;
            const Cost least_rest = outside[0][row], most_rest = -outside[1][row];
            Window& window = windows[row * constraints.size() + i];
            if (least_rest == kInfinite) window = {1, 0, 1, 0};
            else if (constraint.unequal) window = {least, most, least, std::min(most, upper - 1 - most_rest)};
            else
                window = {std::max(least, constraint.lower - most_rest), std::min(most, upper - least_rest),
                          std::max(least, constraint.lower - least_rest), std::min(most, upper - most_rest)};
        }
    }
    return windows;
}

class Totals final : public Circuit {
public:
    Totals(const Circuit& base, const std::vector<Constraint>& constraints, Keep keep)
        : Circuit(base.skeleton),
          base_(base),
          constraints_(constraints),
          sums_(constraints.size()),
          keep_(keep),
          windows_(windows_of(base, constraints)) {}

    struct Omitted {
        bool dear = false, crowded = false;
    };
    // Finds the entries, but for the dear ones, which `relaxation` puts above `ceiling`. A crowded row keeps
    // the `most` that it puts lowest.
    Omitted fill(const Measure& objective, const Relaxation* relaxation, double ceiling, u32 most);
    Cost optimum() const { return costs_.back(); }

    void for_pairs(u32 gate, const Sink& sink) const override;
    Span<Pair> pairs_into(u32 gate, u32 entry, Vec<Pair>& spare) const override;
    size_t bytes() const override {
        return sizeof(Window) * windows_.size() + 16 * (totals_.size() + costs_.size()) + 8 * starts_.size();
    }

private:
    // The tuples of totals that reach one row, each with its least cost.
    struct Candidates {
        Vec<Cost> totals, costs;
        Vec<u32> direct, order;
        Vec<u64> key;
        Interner seen;
    };

    const Cost* totals(size_t entry) const { return totals_.data() + entry * sums_; }
    const Window* windows(size_t row) const { return windows_.data() + row * sums_; }
    bool is_less(const Cost* a, const Cost* b) const {
        return std::lexicographical_compare(a, a + sums_, b, b + sums_);
    }
    bool settle(u32 gate, size_t row, Cost* totals) const;
    template <class Visit>
    void combine(u32 gate, u32 row, Cost least, Cost most, Visit visit) const;
    void add_pairs(u32 gate, u32 row, size_t first, size_t last, Vec<Pair>& pairs, const Sink* sink) const;
    void gather(u32 gate, u32 row, const Measure& objective, Candidates& found) const;
    bool is_beaten(size_t row, const Cost* totals, Cost cost) const;
    void thin(size_t row, const Relaxation& relaxation, u32 most);

    const Circuit& base_;
    const std::vector<Constraint> constraints_;  // Their weights are read only by `fill`.
    const size_t sums_;
    const Keep keep_;
    const Vec<Window> windows_;
    Vec<size_t> starts_;  // By row of the base: its first entry. A row's entries ascend by their totals.
    Vec<Cost> totals_, costs_;
};

// Returns whether the totals can still meet the constraints. At the root they do, and are all the same.
bool Totals::settle(u32 gate, size_t row, Cost* totals) const {
    for (size_t i = 0; i < sums_; ++i) {
        const Window& window = windows(row)[i];
        if (totals[i] < window.least || totals[i] > window.most) return false;
        if (gate == root() && constraints_[i].unequal && totals[i] == constraints_[i].upper) return false;
        totals[i] = gate == root() ? window.most : window.settle(totals[i]);
    }
    return true;
}

// Calls `visit` with each two entries that glue to the row, and their settled totals. Their first total,
// before it is settled, lies between `least` and `most`.
template <class Visit>
void Totals::combine(u32 index, u32 row, Cost least, Cost most, Visit visit) const {
    const Gate& gate = this->gate(index);
    const size_t own = base_.first_row(index) + row;
    const size_t *lefts = &starts_[base_.first_row(gate.left)], *rights = &starts_[base_.first_row(gate.right)];
    Vec<Pair> spare;
    Cost few[4];
    Vec<Cost> many(sums_ > 4 ? sums_ : 0);
    Cost* sum = sums_ > 4 ? many.data() : few;
    Ticker ticker;
    for (const Pair& pair : base_.pairs_into(index, row, spare)) {
        // As the left total grows, the stretch of right entries that fit moves down.
        size_t first = rights[pair.right + 1], last = first;
        const size_t lowest = rights[pair.right];
        for (size_t a = lefts[pair.left]; a < lefts[pair.left + 1] && last > lowest; ++a) {
            while (sums_ && last > lowest && *totals(a) + *totals(last - 1) > most) --last;
            while (first > lowest && (!sums_ || *totals(a) + *totals(first - 1) >= least)) --first;
            ticker.tick(1 + last - std::min(first, last));
            for (size_t b = first; b < last; ++b) {
                for (size_t i = 0; i < sums_; ++i) sum[i] = totals(a)[i] + totals(b)[i];
                if (settle(index, own, sum)) visit(a, b, sum);
            }
        }
    }
}

void Totals::gather(u32 index, u32 row, const Measure& objective, Candidates& found) const {
    const Gate& gate = this->gate(index);
    const size_t own = base_.first_row(index) + row;
    found.totals.clear(), found.costs.clear();
    if (gate.is_leaf()) {
        Vec<Pair> spare;
        const u32 choice = base_.pairs_into(index, row, spare)[0].left;
        for (const Constraint& constraint : constraints_)
            found.totals.push_back(skeleton->charge(constraint.sum, gate.left, choice));
        if (settle(index, own, found.totals.data()))
            found.costs.push_back(skeleton->charge(objective, gate.left, choice));
        return;
    }
    const Cost least = sums_ ? windows(own)->least : 0, most = sums_ ? windows(own)->most : 0;
    const bool direct = sums_ <= 1 && most - least < kMostDirect;
    if (direct && Cost(found.direct.size()) <= most - least) found.direct.resize(size_t(most - least) + 1, kNone);
    const auto slot = [&](const Cost* sum) -> u32& { return found.direct[sums_ ? size_t(*sum - least) : 0]; };
    combine(index, row, least, most, [&](size_t a, size_t b, const Cost* sum) {
        const Cost cost = costs_[a] + costs_[b];
        const u32 fresh = u32(found.costs.size());
        u32 number;
        if (direct) {
            number = slot(sum) = std::min(slot(sum), fresh);
        } else {
            std::memcpy(found.key.data(), sum, sizeof(Cost) * sums_);
            number = found.seen.intern(found.key);
        }
        if (number < fresh) found.costs[number] = std::min(found.costs[number], cost);
        else found.costs.push_back(cost), found.totals.insert(found.totals.end(), sum, sum + sums_);
    });
    for (size_t i = 0; direct && i < found.costs.size(); ++i) slot(found.totals.data() + i * sums_) = kNone;
    if (found.seen.size()) found.seen = {};
}

// Whether an entry that the row has already is as good in every sum and cheaper, or as cheap if one best will do.
bool Totals::is_beaten(size_t row, const Cost* sum, Cost cost) const {
    if (keep_ == Keep::kAll) return false;
    const auto is_one_sided = [&](size_t i) { return constraints_[i].lower == -kInfinite && !constraints_[i].unequal; };
    for (size_t entry = costs_.size(); entry-- > starts_[row];) {
        size_t i = 0;
        while (i < sums_ && (is_one_sided(i) ? totals(entry)[i] <= sum[i] : totals(entry)[i] == sum[i])) ++i;
        if (i == sums_ && costs_[entry] < cost + (keep_ == Keep::kOneBest)) return true;
        if (sums_ == 1 || !i) break;  // With one sum, the last entry is the cheapest.
    }
    return false;
}

// For the last row that has entries.
void Totals::thin(size_t row, const Relaxation& relaxation, u32 most) {
    Vec<std::pair<double, size_t>> ranked;
    for (size_t entry = starts_[row]; entry < costs_.size(); ++entry)
        ranked.emplace_back(relaxation.bound(row, costs_[entry], totals(entry)), entry);
    std::sort(ranked.begin(), ranked.end());
    size_t kept = starts_[row];
    for (size_t entry = kept; entry < costs_.size(); ++entry) {
        if (std::pair(relaxation.bound(row, costs_[entry], totals(entry)), entry) >= ranked[most]) continue;
        std::memmove(totals_.data() + kept * sums_, totals(entry), sizeof(Cost) * sums_);
        costs_[kept++] = costs_[entry];
    }
    costs_.resize(kept), totals_.resize(kept * sums_);
}

Totals::Omitted Totals::fill(const Measure& objective, const Relaxation* relaxation, double ceiling, u32 most) {
    first_row_.assign(1, 0), starts_.assign(1, 0), totals_.clear(), costs_.clear();
    Candidates found;
    found.key.resize(2 * sums_);
    Omitted omitted;
    const auto is_over = [&](double bound) { return bound > ceiling && (omitted.dear |= std::isfinite(bound), true); };
    Ticker ticker;
    for (u32 gate = 0; gate < size(); ++gate) {
        for (u32 row = 0; row < base_.rows(gate); ++row, starts_.push_back(costs_.size()), ticker.tick(8)) {
            const size_t own = base_.first_row(gate) + row;
            if ((sums_ && windows(own)->least > windows(own)->most) || (relaxation && is_over(relaxation->bound(own))))
                continue;
            gather(gate, row, objective, found);
            const auto sum = [&](u32 i) { return found.totals.data() + i * sums_; };
            found.order.clear();
            for (u32 i = 0; i < found.costs.size(); ++i)
                if (!relaxation || !is_over(relaxation->bound(own, found.costs[i], sum(i)))) found.order.push_back(i);
            std::sort(found.order.begin(), found.order.end(), [&](u32 a, u32 b) { return is_less(sum(a), sum(b)); });
            for (u32 i : found.order) {
                ticker.tick(sums_ > 1 ? costs_.size() - starts_[own] : 8);
                if (is_beaten(own, sum(i), found.costs[i])) continue;
                costs_.push_back(found.costs[i]), totals_.insert(totals_.end(), sum(i), sum(i) + sums_);
            }
            if (costs_.size() - starts_[own] > most) thin(own, *relaxation, most), omitted.crowded = true;
        }
        if (costs_.size() - first_row_.back() >= kNone) throw LimitReached("memory", "a table passed 4 billion totals");
        first_row_.push_back(costs_.size());
    }
    assert(rows(root()) <= 1);
    return omitted;
}

// The pairs into the entries `first` to `last` - 1, of one row. Full batches go to `sink`, if there is one.
void Totals::add_pairs(u32 index, u32 row, size_t first, size_t last, Vec<Pair>& pairs, const Sink* sink) const {
    const Gate& gate = this->gate(index);
    if (first == last) return;
    if (gate.is_leaf()) {
        Vec<Pair> spare;
        return pairs.push_back({base_.pairs_into(index, row, spare)[0].left, 0, u32(first - first_row(index))});
    }
    Cost least = 0, most = 0;
    if (sums_) {
        const Window& window = *windows(base_.first_row(index) + row);
        least = *totals(first), most = *totals(last - 1);
        if (index == root()) least = window.least;
        else if (least == window.last_settled) least = std::min(least, window.first_settled);
    }
    const bool gapless = sums_ == 1 && *totals(last - 1) - *totals(first) + 1 == Cost(last - first);
    combine(index, row, least, most, [&](size_t a, size_t b, const Cost* sum) {
        size_t entry = first;
        if (gapless) {
            entry += size_t(std::clamp<Cost>(*sum - *totals(first), 0, last - first - 1));
        } else {
            for (size_t end = last - 1; entry < end;) {
                const size_t middle = (entry + end) / 2;
                if (is_less(totals(middle), sum)) entry = middle + 1;
                else end = middle;
            }
        }
        if (!std::equal(sum, sum + sums_, totals(entry)) || costs_[a] + costs_[b] != costs_[entry]) return;
        pairs.push_back({u32(a - first_row(gate.left)), u32(b - first_row(gate.right)), u32(entry - first_row(index))});
        if (sink && pairs.size() >= kBatch) (*sink)(pairs), pairs.clear();
    });
}

void Totals::for_pairs(u32 gate, const Sink& sink) const {
    Vec<Pair> pairs;
    const size_t* starts = &starts_[base_.first_row(gate)];
    for (u32 row = 0; row < base_.rows(gate); ++row) add_pairs(gate, row, starts[row], starts[row + 1], pairs, &sink);
    sink(pairs);
}

Span<Pair> Totals::pairs_into(u32 gate, u32 entry, Vec<Pair>& spare) const {
    const size_t *starts = &starts_[base_.first_row(gate)], wanted = first_row(gate) + entry;
    const u32 row = u32(std::upper_bound(starts, starts + base_.rows(gate), wanted) - starts - 1);
    spare.clear();
    add_pairs(gate, row, wanted, wanted + 1, spare, nullptr);
    assert(!spare.empty());
    return spare;
}

}  // namespace

// The best solutions lie little above the relaxation's bound, as a rule, and few entries lie that low. So a
// ceiling rises from the bound until a solution is found under it. Where one will do, a few entries for each row
// are tried first: they often reach a cost that is known to be the least possible.
Restriction restrict(const Circuit& base, const std::vector<Constraint>& constraints, const Measure& objective,
                     Keep keep) {
    if (constraints.empty() && keep != Keep::kAll) return cheapest(base, objective);
    auto totals = std::make_unique<Totals>(base, constraints, keep);
    if (keep == Keep::kAll) {
        totals->fill({}, nullptr, 0, kNone);
        return {std::move(totals)};
    }
    const Relaxation relaxation(base, constraints, objective);
    double floor = std::ceil(relaxation.bound()), known = INFINITY;  // No solution costs less; one costs this.
    for (double gap = std::floor(relaxation.step());; gap *= 3) {
        const double ceiling = floor + gap - 1;
        for (u32 most = keep == Keep::kOneBest ? 0 : 2; most < 3; ++most) {
            const Totals::Omitted omitted =
                totals->fill(objective, &relaxation, std::min(ceiling, known), kMostEntries[most]);
            const Cost cost = totals->satisfiable() ? totals->optimum() : kInfinite;
            const bool is_exact = std::abs(double(cost)) < 0x1p52;
            const double found = is_exact ? double(cost) : std::nextafter(double(cost), INFINITY);
            if (omitted.crowded ? is_exact && found <= floor : found <= std::min(ceiling, known) || !omitted.dear)
                return {std::move(totals), cost};
            if (totals->satisfiable()) known = std::min(known, found);
            if (!omitted.crowded) break;
        }
        floor = ceiling + 1;
    }
}

}  // namespace courcelle
