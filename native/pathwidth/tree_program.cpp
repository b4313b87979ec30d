#include "pathwidth/tree_program.hpp"

namespace courcelle {
namespace {

// The bits of `vertices` at `places`, moved down next to each other.
u32 pack(u32 vertices, u32 places) {
    u32 result = 0;
    for (u32 bit = 1; places; places &= places - 1, bit <<= 1) result |= vertices & places & -places ? bit : 0;
    return result;
}

// A linked list of the edges whose moments lie between two columns.
struct Chain {
    u32 first = kNone, last = kNone;

    void append(Chain other, Vec<u32>& next) {
        if (other.first == kNone) return;
        (first == kNone ? first : next[last]) = other.first;
        last = other.last;
    }
};

}  // namespace

TreeProgram::TreeProgram(const Elimination& elimination, u32 k)
    : elimination_(elimination),
      tables_(k),
      first_child_(elimination.size(), kNone),
      next_sibling_(elimination.size()) {
    for (u32 r = 0; r < elimination.size(); ++r) {
        if (elimination.later[r].empty()) continue;
        u32& first = first_child_[elimination.later[r][0]];
        next_sibling_[r] = first;
        first = r;
    }
}

u32 TreeProgram::table_after(u32 operation) const {
    return operation == kNone ? Tables::kNothingTable : tables_.table_of(operations_[operation].step);
}

// Glues the bag's subtrees and edges, and forgets its own vertex, which has place 0, with the last.
bool TreeProgram::gather(u32 rank, Work& work) {
    const Span<u32> later = elimination_.later[rank];
    const u32 first_slot = elimination_.later.starts[rank];
    const size_t first_operation = operations_.size();
    u32 remaining = 0, gathered = 0, previous = kNone;
    for (u32 child = first_child_[rank]; child != kNone; child = next_sibling_[child]) ++remaining;
    for (u32 i = 0; i < later.size(); ++i) remaining += elimination_.is_edge[first_slot + i];

    const auto glue = [&](u32 right, bool is_edge, u32 places) {
        const u32 both = gathered | places;
        const Overlap overlap{pack(gathered, both), pack(places, both), --remaining == 0};
        const u32 step =
            tables_.glue(table_after(previous), is_edge ? Tables::kEdgeTable : table_after(right), overlap, work);
        operations_.push_back({previous, right, is_edge, step});
        previous = u32(operations_.size() - 1);
        gathered = both;
        return step != kNone;
    };
    bool going = true;
    for (u32 child = first_child_[rank]; going && child != kNone; child = next_sibling_[child]) {
        u32 places = 1;
        for (u32 other : elimination_.later[child].subspan(1))
            places |= 2u << (std::ranges::find(later, other) - later.begin());
        going = glue(last_operation_[child], false, places);
    }
    for (u32 i = 0; going && i < later.size(); ++i)
        if (elimination_.is_edge[first_slot + i]) going = glue(first_slot + i, true, 1 | 2u << i);
    if (going) last_operation_.push_back(previous);
    else operations_.resize(first_operation);
    return going;
}

Finding TreeProgram::resume(Work& work, Vec<Vertex>& layout) {
    while (last_operation_.size() < elimination_.size()) {
        if (work.exhausted() || !gather(u32(last_operation_.size()), work)) return Finding::kGaveUp;
        if (tables_.is_empty(table_after(last_operation_.back()))) return Finding::kRefuted;
    }
    layout = recover();
    return Finding::kFound;
}

// One pass down picks a row and a direction for each operation. One pass up threads the edges along the routes.
Vec<u32> TreeProgram::edge_order() const {
    struct Choice {
        u32 row = 0;
        bool mirrored = false;
    };
    Ticker ticker;
    Vec<Choice> choices(operations_.size());
    for (size_t i = operations_.size(); i--;) {
        ticker.tick();
        const Operation& operation = operations_[i];
        const Tables::Origin origin = tables_.origin(operation.step, choices[i].row);
        const bool backwards = choices[i].mirrored != origin.mirrors_result;
        if (operation.left != kNone) choices[operation.left] = {origin.left_row, backwards};
        if (!operation.is_edge) choices[operation.right] = {origin.right_row, backwards != origin.mirrors_right};
    }

    Lists<Chain> chains;  // By operation, forwards in time.
    Vec<u32> next(elimination_.later.items.size(), kNone);
    Vec<Chain> fresh;
    for (size_t i = 0; i < operations_.size(); ++i) {
        const Operation& operation = operations_[i];
        const Tables::Origin origin = tables_.origin(operation.step, choices[i].row);
        const bool backwards = choices[i].mirrored != origin.mirrors_result;
        const Span<u8> route = tables_.route(origin);
        const Span<u32> cuts = tables_.cuts(origin);
        const Chain edge[] = {{operation.right, operation.right}, {}};
        const Chain* sides[] = {operation.left == kNone ? nullptr : chains[operation.left].data(),
                                operation.is_edge ? edge : chains[operation.right].data()};
        ticker.tick(route.size());
        fresh.assign(cuts.size() - 1, {});
        for (size_t gap = 0, taken = 0; gap < fresh.size(); ++gap) {
            const size_t end = backwards ? route.size() - cuts[fresh.size() - 1 - gap] : cuts[gap + 1];
            for (; taken < end; ++taken)
                fresh[gap].append(*sides[route[backwards ? route.size() - 1 - taken : taken]]++, next);
        }
        chains.items.insert(chains.items.end(), fresh.begin(), fresh.end());
        chains.close();
    }

    Chain whole;
    for (u32 r = 0; r < elimination_.size(); ++r)
        if (elimination_.later[r].empty() && last_operation_[r] != kNone)
            for (Chain chain : chains[last_operation_[r]]) whole.append(chain, next);
    Vec<u32> order;
    for (u32 slot = whole.first; slot != kNone; slot = next[slot]) order.push_back(slot);
    return order;
}

// The vertices in the order of their last edges.
Vec<Vertex> TreeProgram::recover() const {
    const Lists<u32>& later = elimination_.later;
    Vec<u32> owner(later.items.size());
    for (u32 r = 0; r < later.size(); ++r) std::fill_n(owner.begin() + later.starts[r], later[r].size(), r);
    Vec<u8> placed(later.size());
    Vec<Vertex> layout;
    const auto place = [&](u32 r) {
        if (!placed[r]) placed[r] = 1, layout.push_back(elimination_.order[r]);
    };
    const Vec<u32> edges = edge_order();
    for (size_t i = edges.size(); i--;) place(owner[edges[i]]), place(later.items[edges[i]]);
    for (u32 r = 0; r < later.size(); ++r) place(r);
    std::ranges::reverse(layout);
    return layout;
}

}  // namespace courcelle
