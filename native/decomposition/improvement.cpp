#include "decomposition/improvement.hpp"

#include <bit>
#include <utility>

namespace courcelle {
namespace {

constexpr u8 kOutside = 255;
constexpr u32 kLeastMargin = 8;     // A region has at least this many vertices beyond its seed's list.
constexpr u32 kSeparatorNoise = 7;  // Separators count as up to this much larger, so that regions vary.
constexpr u32 kRare = 200;          // One bag in so many.
constexpr u32 kShavingTries = 4, kShavingPatience = 48;  // For one bag at a time; in bags that did not give way.
constexpr double kSlack = 1.002;                         // An order of equal cost is taken too, to cross plateaus.

}  // namespace

EliminationTree::EliminationTree(const Elimination& start, const CostModel& model, Effort& effort)
    : model_(model),
      effort_(effort),
      vertices_(start.order),
      stride_(start.width),
      nodes_(start.size()),
      lists_(start.size() * stride_),
      place_(start.size(), kOutside) {
    Vec<double> costs;
    cost_ = predicted_cost(start, model, &costs);
    for (u32 v = 0; v < start.size(); ++v) {
        effort_.spend(150);
        const Span<u32> list = start.later[v];
        Node& node = nodes_[v];
        node.size = u32(list.size()), node.cost = costs[v];
        ++lists_of_size_[node.size];
        std::ranges::copy(list, later(v).begin());
        for (u32 i = 0; i < node.size; ++i) node.edges |= u64{start.is_edge[start.later.starts[v] + i]} << i;
        if (node.size) attach(v, list[0]);
    }
}

int EliminationTree::width() const {
    int width = int(stride_);
    while (!lists_of_size_[width]) --width;
    return width;
}

void EliminationTree::attach(u32 v, u32 parent) {
    const u32 next = std::exchange(nodes_[parent].first_child, v);
    nodes_[v].parent = parent, nodes_[v].next_sibling = next, nodes_[v].previous_sibling = kNone;
    if (next != kNone) nodes_[next].previous_sibling = v;
}

void EliminationTree::detach(u32 v) {
    const u32 parent = std::exchange(nodes_[v].parent, kNone);
    if (parent == kNone) return;
    const u32 previous = nodes_[v].previous_sibling, next = nodes_[v].next_sibling;
    (previous == kNone ? nodes_[parent].first_child : nodes_[previous].next_sibling) = next;
    if (next != kNone) nodes_[next].previous_sibling = previous;
}

// Seeds fall at random gaps along the running sum of the costs, some tens of nodes apart on average.
// Now and then a seed is the next of the widest bags, however few they are.
void EliminationTree::improve(u64 work) {
    const u32 n = u32(nodes_.size());
    const double share = std::min(1.0, 64.0 / n);
    for (const u64 deadline = effort_.spent() + work; effort_.spent() < deadline;) {
        const bool any_bag = effort_.random_below(8);
        const u32 widest = width();
        double gap = cost_ * share * effort_.chance();
        for (u32 steps = 0; steps < n; ++steps) {
            effort_.spend(2);
            cursor_ = cursor_ + 1 < n ? cursor_ + 1 : 0;
            if (any_bag ? (gap -= nodes_[cursor_].cost) < 0 : nodes_[cursor_].size == widest) break;
        }
        improve_around(cursor_);
    }
}

void EliminationTree::shave(int floor) {
    const u32 n = u32(nodes_.size());
    for (u32 idle = 0; idle < kShavingPatience && width() > floor && lists_of_size_[width()] <= n / kRare;) {
        const u32 widest = width(), before = lists_of_size_[widest];
        effort_.spend(2 * u64{n});
        for (u32 v = 0; v < n && lists_of_size_[widest]; ++v)
            for (u32 tries = 0; tries < kShavingTries && nodes_[v].size == widest; ++tries) improve_around(v);
        idle = 4 * lists_of_size_[widest] <= 3 * before ? 0 : idle + std::min(before, kShavingPatience / 2);
    }
}

void EliminationTree::improve_around(u32 seed) {
    const u32 least = std::min<u32>(nodes_[seed].size + kLeastMargin, Region::kMaxSize);
    const u32 top = grow_region(seed, least + effort_.random_below(Region::kMaxSize - least + 1));
    RegionOrder order;
    order.cost = describe_region() * kSlack;
    if (reorder(region_, model_, width(), effort_, order)) replace_region(top, order);
    for (u32 v : members_) place_[v] = kOutside;
}

// Grows across the largest separators first, so that the small ones bound the region: every separator
// around it stays a clique whatever the new order. Returns the region's highest node.
u32 EliminationTree::grow_region(u32 seed, u32 size) {
    members_.clear();
    candidates_.assign(1, seed);
    const auto offer = [&](u32 v, u32 separator) {
        if (v == kNone || place_[v] != kOutside) return;
        effort_.spend(30);
        candidates_.push_back(u64{256 * separator + effort_.random_below(256 * kSeparatorNoise)} << 32 | v);
        std::ranges::push_heap(candidates_);
    };
    u32 top = seed;
    while (!candidates_.empty()) {
        std::ranges::pop_heap(candidates_);
        const u32 v = u32(candidates_.back()), new_top = v == nodes_[top].parent ? v : top;
        candidates_.pop_back();
        if (members_.size() + 1 + nodes_[new_top].size > size) break;
        top = new_top;
        place_[v] = u8(members_.size());
        members_.push_back(v);
        offer(nodes_[v].parent, nodes_[v].size);
        for (u32 child = nodes_[v].first_child; child != kNone; child = nodes_[child].next_sibling)
            offer(child, nodes_[child].size);
    }
    region_.inner = u32(members_.size());
    for (u32 v : later(top)) place_[v] = u8(members_.size()), members_.push_back(v);
    region_.size = u32(members_.size());
    return top;
}

// Returns what the region costs at present.
double EliminationTree::describe_region() {
    region_.edges.fill(0);
    region_.tables.clear(), hanging_.clear();
    const u32 max_width = width();
    double cost = 0;
    for (u32 place = 0; place < region_.inner; ++place) {
        const Node& node = nodes_[members_[place]];
        effort_.spend(40);
        cost += node.cost + surcharge(model_, node.size, max_width);
        for (u64 edges = node.edges; edges; edges &= edges - 1) {
            const u32 other = place_[later(members_[place])[std::countr_zero(edges)]];
            region_.edges[place] |= u64{1} << other, region_.edges[other] |= u64{1} << place;
        }
        for (u32 child = node.first_child; child != kNone; child = nodes_[child].next_sibling) {
            if (place_[child] != kOutside) continue;
            u64 table = 0;
            for (u32 v : later(child)) table |= u64{1} << place_[v];
            region_.tables.push_back(table), hanging_.push_back(child);
        }
    }
    return cost;
}

void EliminationTree::replace_region(u32 top, const RegionOrder& order) {
    effort_.spend(100 * (region_.inner + hanging_.size()));
    const u32 above = nodes_[top].parent;
    std::array<u32, Region::kMaxSize> step_of;
    step_of.fill(kNone);
    for (u32 step = 0; step < region_.inner; ++step) step_of[order.steps[step].vertex] = step;
    // A subtree hangs from the first of its boundary's vertices to go.
    const auto hang = [&](u32 v, u64 boundary) {
        u32 first = kNone;
        for (; boundary; boundary &= boundary - 1) first = std::min(first, step_of[std::countr_zero(boundary)]);
        const u32 parent = first == kNone ? above : members_[order.steps[first].vertex];
        detach(v);
        if (parent != kNone) attach(v, parent);
    };
    for (size_t i = 0; i < hanging_.size(); ++i) hang(hanging_[i], region_.tables[i]);
    for (const RegionOrder::Step& step : Span<RegionOrder::Step>(order.steps.data(), region_.inner)) {
        const u32 v = members_[step.vertex];
        Node& node = nodes_[v];
        hang(v, step.later);
        cost_ += step.cost - std::exchange(node.cost, step.cost);
        --lists_of_size_[node.size];
        node.size = 0, node.edges = 0;
        for (u64 rest = step.later; rest; rest &= rest - 1, ++node.size) {
            const int place = std::countr_zero(rest);
            lists_[v * stride_ + node.size] = members_[place];
            node.edges |= (region_.edges[step.vertex] >> place & 1) << node.size;
        }
        ++lists_of_size_[node.size];
    }
}

Vec<Vertex> EliminationTree::order() const {
    Vec<u32> order, stack;
    for (u32 v = 0; v < nodes_.size(); ++v)
        if (nodes_[v].parent == kNone) stack.push_back(v);
    while (!stack.empty()) {
        const u32 v = stack.back();
        stack.pop_back();
        order.push_back(vertices_[v]);
        for (u32 child = nodes_[v].first_child; child != kNone; child = nodes_[child].next_sibling)
            stack.push_back(child);
    }
    std::ranges::reverse(order);
    return order;
}

}  // namespace courcelle
