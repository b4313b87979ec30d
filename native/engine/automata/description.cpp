#include "engine/automata/description.hpp"

#include <cassert>

#include "engine/automata/neighbourhood.hpp"
#include "engine/automata/partition.hpp"

namespace courcelle {

Literal Description::literal() {
    enum Kind { kAnd, kIff, kTally, kNeighbourhood, kPartition, kQuantifier, kReachability, kGround, kComponents };
    const bool positive = next();
    switch (const u64 kind = next()) {
        case kAnd:
        case kIff: return {read_connective(*this, kind == kIff), positive};
        case kTally: return {read_tally(*this), positive};
        case kNeighbourhood: return {std::make_unique<Neighbourhood>(*this), positive};
        case kPartition: return {std::make_unique<Partition>(*this), positive};
        case kQuantifier: return {read_quantifier(*this), positive};
        case kReachability: return {read_reachability(*this), positive};
        case kGround: return {read_ground(*this), positive};
        case kComponents: return {read_components(*this), positive};
    }
    throw std::logic_error("unknown kind of automaton");
}

void Predicate::read(Description& in) {
    const size_t at = nodes_.size();
    Node node{Op(in.next())};
    nodes_.push_back(node);
    if (node.op == kContains || node.op == kDegree) {
        node.index = u32(in.next());
        if (node.op == kContains) node.slot = u8(bit(u32(in.next())));
        else node.test = Test(in);
    } else {
        for (u64 children = in.next(); children--;) read(in);
    }
    node.end = u32(nodes_.size());
    nodes_[at] = node;
}

bool Predicate::holds(u32 at, const Leaf& leaf, bool mirror, const u32* counts) const {
    const Node& node = nodes_[at];
    switch (node.op) {
        case kContains:
            assert(node.index < leaf.slots.size());
            return leaf.slots[node.index] & (mirror ? Leaf::mirrored(node.slot) : node.slot);
        case kDegree:
            assert(counts && "only a neighbourhood automaton has counters");
            return node.test.holds(counts[node.index]);
        case kNot: return !holds(at + 1, leaf, mirror, counts);
        case kIff: return holds(at + 1, leaf, mirror, counts) == holds(nodes_[at + 1].end, leaf, mirror, counts);
        default: break;
    }
    const bool decisive = node.op == kOr;
    for (u32 child = at + 1; child < node.end; child = nodes_[child].end)
        if (holds(child, leaf, mirror, counts) == decisive) return decisive;
    return !decisive;
}

}  // namespace courcelle
