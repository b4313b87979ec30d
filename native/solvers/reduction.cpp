// Eliminates the fringe of a model: on a real network, most of it.
//
// A *clause* is a row that any one of its open literals satisfies. A variable is *plain* if it occurs in clauses
// alone, and always with one sign; that literal then has a price. The rules, applied until none does:
//   - a literal without which a row cannot hold is true, and so is one that is free and whose negation occurs nowhere;
//   - a clause that has all the literals of another is dropped;
//   - a plain literal is false if another, no dearer, is in all its clauses;
//   - a plain literal v is true if it shares a pair with a plain u, no cheaper, all of whose clauses are pairs with v
//     or with partners of v. For if v is false, u and all those partners are true, and v can take the place of u.
//   - two literals of one sign, in rows of any kind: v is true if it counts as much as u in all of u's rows, is no
//     dearer, and one of those rows needs one of the two. Again v can take the place of u. This is the rule that
//     matches a leaf to its neighbour.
#include <algorithm>
#include <utility>

#include "solvers/system.hpp"

namespace courcelle {
namespace {

constexpr u32 kOpen = 2;
constexpr u64 kWorkPerLiteral = 400, kMostWork = 400'000'000;

struct Reduction : System {
    Uses uses{*this};
    Vec<u32> value = Vec<u32>(variables(), kOpen);
    Vec<i64> needed = Vec<i64>(least.begin(), least.end());  // Of a row's open literals. It is live while positive.
    Vec<i64> available = Vec<i64>(rows()), largest = Vec<i64>(rows()), smallest = Vec<i64>(rows(), INT64_MAX);
    Vec<u32> length = Vec<u32>(rows()), degree = Vec<u32>(variables());  // Open entries, and those in live rows.
    Vec<u32> tight = {};                                                 // Rows that may force a literal.
    Vec<u8> row_changed = Vec<u8>(rows(), 1), variable_changed = Vec<u8>(variables(), 1);
    Vec<u64> mark = Vec<u64>(2 * variables());  // Of literals.
    u64 stamp = 0, work = 0;
    bool progress = true;

    static u32 place(std::int32_t literal) { return 2 * u32(std::abs(literal)) + (literal < 0); }
    bool is_open(u32 entry) const { return value[variable(entry)] == kOpen; }
    bool is_live(u32 row) const { return needed[row] > 0; }
    bool is_clause(u32 row) const { return is_live(row) && needed[row] <= smallest[row]; }
    i64 price(std::int32_t literal) const { return literal > 0 ? costs[literal] : -costs[-literal]; }

    template <class Visit>
    void for_open(u32 row, Visit visit) {
        work += starts[row + 1] - starts[row];
        for (u32 i = starts[row]; i < starts[row + 1]; ++i)
            if (is_open(i)) visit(i);
    }

    void drop(u32 row) {
        needed[row] = 0, progress = true;
        for_open(row, [&](u32 i) { --degree[variable(i)], variable_changed[variable(i)] = 1; });
    }

    void set(std::int32_t literal) {
        assert(value[std::abs(literal)] == kOpen);
        value[std::abs(literal)] = literal > 0, progress = true;
        for (auto [row, entry] : uses[std::abs(literal)]) {
            if (!is_live(row)) continue;
            available[row] -= factors[entry], --length[row], row_changed[row] = 1;
            if (literals[entry] != literal) tight.push_back(row);
            else if ((needed[row] -= factors[entry]) <= 0) drop(row);
        }
    }

    bool propagate() {
        while (!tight.empty()) {
            const u32 row = tight.back();
            tight.pop_back();
            if (!is_live(row) || available[row] - largest[row] >= needed[row]) continue;
            if (available[row] < needed[row]) return false;
            for_open(row, [&](u32 i) {
                if (is_live(row) && available[row] - factors[i] < needed[row]) set(literals[i]);
            });
        }
        return true;
    }

    void drop_supersets(u32 row) {
        u32 rarest = kNone, distinct = 0;
        const u64 own = ++stamp;
        for_open(row, [&](u32 i) {
            distinct += std::exchange(mark[place(literals[i])], own) < own;
            if (rarest == kNone || degree[variable(i)] < degree[rarest]) rarest = variable(i);
        });
        assert(rarest != kNone);
        work += uses[rarest].size();
        for (auto [other, entry] : uses[rarest]) {
            if (other == row || !is_clause(other) || length[other] < distinct) continue;
            u32 shared = 0;
            ++stamp;  // So that a literal which the other repeats counts once.
            for_open(other, [&](u32 i) {
                if (u64& seen = mark[place(literals[i])]; seen >= own && seen < stamp) seen = stamp, ++shared;
            });
            if (shared == distinct) drop(other);
        }
    }

    // The one sign with which v occurs in live rows, as a literal, or 0. With `plain`, those must be clauses.
    std::int32_t pure_literal(u32 v, bool plain) {
        std::int32_t found = 0;
        for (auto [row, entry] : uses[v]) {
            ++work;
            if (!is_live(row)) continue;
            if ((found && literals[entry] != found) || (plain && !is_clause(row))) return 0;
            found = literals[entry];
        }
        return found;
    }

    // What v's entries in the row add up to.
    i64 share(u32 v, u32 row) const {
        i64 sum = 0;
        for (Uses::Use use : std::ranges::equal_range(uses[v], row, {}, &Uses::Use::row)) sum += factors[use.entry];
        return sum;
    }

    // Whether v counts as much as u in each of u's live rows.
    bool covers(u32 v, u32 u) {
        const Span<Uses::Use> theirs = uses[v];
        return std::ranges::all_of(uses[u], [&](Uses::Use use) {
            work += 4;
            if (!is_live(use.row)) return true;
            const auto found = std::ranges::lower_bound(theirs, use.row, {}, &Uses::Use::row);
            return found != theirs.end() && found->row == use.row &&
                   (is_clause(use.row) || factors[found->entry] >= share(u, use.row));
        });
    }

    // Visits the other literal of each of v's pairs.
    template <class Visit>
    void for_partners(u32 v, Visit visit) {
        for (Uses::Use use : uses[v])
            if (is_clause(use.row) && length[use.row] == 2)
                for_open(use.row, [&](u32 i) { i == use.entry ? void() : visit(i); });
    }

    void examine(u32 u) {
        if (!degree[u]) return set(costs[u] < 0 ? std::int32_t(u) : -std::int32_t(u));
        const std::int32_t own = pure_literal(u, false);
        if (own && price(own) <= 0) return set(own);
        if (!own) return;
        const auto may_replace = [&](u32 i) {
            return variable(i) != u && degree[variable(i)] >= degree[u] && price(literals[i]) <= price(own);
        };
        u32 shortest = kNone, longest = 0;
        for (auto [row, entry] : uses[u]) {
            if (!is_live(row)) continue;
            if (shortest == kNone || length[row] < length[shortest]) shortest = row;
            longest = std::max(longest, length[row]);
        }
        const bool is_plain = pure_literal(u, true);
        const i64 without_u = available[shortest] - share(u, shortest);
        if (!is_plain && without_u - largest[shortest] >= needed[shortest]) return;
        for (u32 i = starts[shortest]; i < starts[shortest + 1]; ++i, ++work) {
            if (!is_open(i) || !may_replace(i) || !covers(variable(i), u) || !pure_literal(variable(i), false))
                continue;
            if (is_plain) return set(-own);
            if (without_u - factors[i] < needed[shortest]) return set(literals[i]), void(variable_changed[u] = 1);
        }
        if (!is_plain) return;
        if (longest != 2) return;
        Vec<u32> partners;
        for_partners(u, [&](u32 i) { partners.push_back(i); });
        for (u32 i : partners) {
            if (!may_replace(i)) continue;
            mark[place(literals[i])] = ++stamp;
            for_partners(variable(i), [&](u32 j) { mark[place(literals[j])] = stamp; });
            const auto is_shared = [&](u32 j) { return mark[place(literals[j])] == stamp && variable(j) != u; };
            if (std::ranges::all_of(partners, is_shared) && pure_literal(variable(i), false)) return set(literals[i]);
        }
    }

    bool run() {
        for (u32 row = 0; row < rows(); ++row) {
            if (!is_live(row)) continue;
            for_open(row, [&](u32 i) {
                available[row] += factors[i], ++length[row], ++degree[variable(i)];
                largest[row] = std::max(largest[row], factors[i]), smallest[row] = std::min(smallest[row], factors[i]);
            });
            tight.push_back(row);
        }
        if (!propagate()) return false;
        Ticker ticker;
        const u64 allowed = std::min(kWorkPerLiteral * (literals.size() + variables()), kMostWork);
        for (u64 before = 0; std::exchange(progress, false);) {
            for (u32 v = 1; v < variables() && work < allowed; ++v) {
                ticker.tick(1 + work - std::exchange(before, work));
                if (value[v] == kOpen && std::exchange(variable_changed[v], 0)) examine(v);
                if (!propagate()) return false;
            }
            for (u32 row = 0; row < rows() && work < allowed; ++row) {
                ticker.tick(1 + work - std::exchange(before, work));
                if (is_clause(row) && std::exchange(row_changed[row], 0)) drop_supersets(row);
            }
            work += (rows() + variables()) / 8;
        }
        return true;
    }

    Vec<u32> label_parts() {
        Vec<u32> labels(variables() + rows(), kFixedTrue), queue;
        for (u32 v = 0; v < variables(); ++v) labels[v] = value[v] == kOpen ? kNone : value[v];
        for (u32 first = 0, part = 2; first < variables(); ++first) {
            if (labels[first] != kNone) continue;
            if (!degree[first]) {
                labels[first] = costs[first] < 0;
                continue;
            }
            for (labels[first] = part, queue = {first}; !queue.empty();) {
                const u32 v = queue.back();
                queue.pop_back();
                for (auto [row, entry] : uses[v]) {
                    if (!is_live(row) || std::exchange(labels[variables() + row], part) == part) continue;
                    for_open(row, [&](u32 i) {
                        if (std::exchange(labels[variable(i)], part) != part) queue.push_back(variable(i));
                    });
                }
            }
            ++part;
        }
        return labels;
    }
};

}  // namespace

Vec<u32> reduce_system(const System& system) {
    Reduction reduction{system};
    return reduction.run() ? reduction.label_parts() : Vec<u32>();
}

}  // namespace courcelle
