#include "engine/automata/residuals.hpp"

#include <cassert>

#include "support/bits.hpp"

namespace courcelle {
namespace {

// For each key below `count`, the values that go with it, in their order.
Lists<u32> listed_by_key(u32 count, const Vec<std::pair<u32, u32>>& pairs) {
    Lists<u32> lists{Vec<u32>(count + 1), Vec<u32>(pairs.size())};
    for (const auto& pair : pairs) ++lists.starts[pair.first];
    for (u32 key = 0; key < count; ++key) lists.starts[key + 1] += lists.starts[key];
    for (size_t i = pairs.size(); i--;) lists.items[--lists.starts[pairs[i].first]] = pairs[i].second;
    return lists;
}

Vec<u32> united(const Vec<u32>& a, const Vec<u32>& b) {
    Vec<u32> both;
    std::ranges::set_union(a, b, std::back_inserter(both));
    return both;
}

template <class T>
void sort_unique(Vec<T>& items, size_t from = 0) {
    std::sort(items.begin() + from, items.end());
    items.erase(std::unique(items.begin() + from, items.end()), items.end());
}

void add_growing(Vec<u64>& set, u32 member) {
    if (set.size() <= member / 64) set.resize(member / 64 + 1);
    bits::add(set, member);
}

}  // namespace

Gates::Gates(Description& in) : is_clause_(in.next()) {
    const u32 elements = u32(in.next());
    Vec<std::pair<u32, u32>> literals, wires;
    for (u32 gate = 0; gate < written(); ++gate) {
        key_.assign(1, in.next());
        for (u32 word : in.list()) key_.push_back(word);
        if (gates_.intern(key_) != gate) throw std::logic_error("a ground formula repeats a gate");
        if (op(gate) == kLiteral) literals.emplace_back(u32(literal(gate).element), gate);
        else
            for (u64 input : inputs(gate)) assert(input < gate), wires.emplace_back(u32(input), gate);
    }
    for (u32 gate : in.list()) assert(op(gate) == kOr), is_clause_[gate] = true;
    literals_ = listed_by_key(elements + 1, literals);
    readers_ = listed_by_key(written(), wires);
}

u32 Gates::join(Op kind, Span<u32> parts) {
    assert(!parts.empty());
    if (parts.size() == 1) return parts[0];
    key_.assign(1, kind);
    for (u32 part : parts)
        if (op(part) == kind) key_.insert(key_.end(), inputs(part).begin(), inputs(part).end());
        else key_.push_back(part);
    sort_unique(key_, 1);
    return key_.size() == 2 ? u32(key_[1]) : gates_.intern(key_);
}

u32 Frontier::clause(const Gates& gates, u32 gate) {
    const u32 fresh = clause_count();
    const u32 id = clause_index_.insert(mix(gate, 0), fresh, [&](u32 known) { return clauses_[known].gate == gate; });
    if (id != fresh) return id;
    const auto disjuncts = [&](const u64& one) {
        return gates.op(u32(one)) == Gates::kOr ? gates.inputs(u32(one)) : Span<u64>(&one, 1);
    };
    const u64 mine = gate;
    Clause made{gate, 0, {}};
    for (u64 input : disjuncts(mine)) made.signature |= bit(input % 64);
    for (u32 i = 0; i < fresh; ++i) {
        const u64 theirs = clauses_[i].gate, common = made.signature & clauses_[i].signature;
        if (common == made.signature && std::ranges::includes(disjuncts(theirs), disjuncts(mine)))
            add_growing(made.implied, i);
        else if (common == clauses_[i].signature && std::ranges::includes(disjuncts(mine), disjuncts(theirs)))
            add_growing(clauses_[i].implied, fresh);
    }
    clauses_.push_back(std::move(made));
    return fresh;
}

// A state is known by its boundary's literals and by those of its clauses that no other implies.
u32 Frontier::state(Span<u64> decided, Span<u64> literal_mask, Span<u32> clauses) {
    thread_local Vec<u64> key, implied;
    const size_t first = literal_mask.size();
    implied.assign(bits::words_for(clause_count()), 0);
    key.assign(first + implied.size(), 0);
    for (size_t i = 0; i < first; ++i) key[i] = decided[i] & literal_mask[i];
    const bits::Row strongest = bits::Row(key).subspan(first);
    for (u32 clause : clauses) {
        bits::add(strongest, clause);
        bits::unite(bits::Row(implied).first(clauses_[clause].implied.size()), clauses_[clause].implied);
    }
    for (size_t i = 0; i < implied.size(); ++i) {
        strongest[i] &= ~implied[i];
        implied[i] |= strongest[i];
    }
    while (key.size() > first && !key.back()) key.pop_back();
    const u32 id = keys_.intern(key);
    if (id < bits_.size()) return id;
    while (!implied.empty() && !implied.back()) implied.pop_back();
    bits_.items.insert(bits_.items.end(), decided.begin(), decided.end());
    demands_.items.insert(demands_.items.end(), implied.begin(), implied.end());
    bits_.close(), demands_.close();
    return id;
}

Residuals::Residuals(Description& in) : gates_(in), wire_of_(gates_.written(), kNone) {
    frontiers_[intern({})].state({}, {}, {});
}

u32 Residuals::intern(Frontier&& frontier) {
    Vec<u64> key{frontier.live.size()};
    key.insert(key.end(), frontier.live.begin(), frontier.live.end());
    key.insert(key.end(), frontier.retired.begin(), frontier.retired.end());
    const u32 id = frontier_index_.intern(key);
    if (id == frontiers_.size()) frontier_bytes_ += frontier.bytes(), frontiers_.push_back(std::move(frontier));
    return id;
}

// Lays out the step over `gates`, in which the literals of the element `retiring` retire.
void Residuals::prepare(Step& step, const Vec<u32>& gates, Span<u32> retired, u64 retiring) {
    constexpr u32 kRetired = kNone - 1;
    step = {};
    for (u32 gate : retired) wire_of_[gate] = kRetired;
    Frontier result;
    Vec<u32> unread, spent;
    for (u32 gate : gates) {
        assert(wire_of_[gate] == kNone);  // What one side has retired, the other cannot have read.
        Step::Wire wire{gate, gates_.op(gate)};
        bool lives = wire.op == Gates::kLiteral && gates_.literal(gate).element != retiring;
        unread.clear(), spent.clear();
        for (u64 input : wire.op == Gates::kLiteral ? Span<u64>() : gates_.inputs(gate)) {
            const u32 from = wire_of_[input];
            if (from < kRetired) step.inputs.items.push_back(from);
            if (from == kNone) unread.push_back(u32(input));
            if (from == kRetired || (from != kNone && step.wires[from].place == kNone)) spent.push_back(u32(input));
            else lives = true;
        }
        step.inputs.close();
        if (!unread.empty()) wire.rest = gates_.join(wire.op, unread);
        if (lives) {
            wire.place = u32(result.live.size());
            result.live.push_back(gate);
            result.retired.insert(result.retired.end(), spent.begin(), spent.end());
            if (wire.op == Gates::kLiteral) add_growing(step.literal_mask, wire.place);
        }
        wire_of_[gate] = u32(step.wires.size());
        if (gates_.is_clause(gate)) step.clauses.push_back(wire_of_[gate]);
        step.wires.push_back(wire);
    }
    for (u32 gate : retired) wire_of_[gate] = kNone;
    for (u32 gate : gates) wire_of_[gate] = kNone;
    sort_unique(result.retired);
    step.words = bits::words_for(u32(gates.size()));
    step.result = intern(std::move(result));
    for (u32 clause : step.clauses)
        if (Step::Wire& wire = step.wires[clause]; wire.rest != kNone && gates_.op(wire.rest) != Gates::kAnd)
            wire.clause = frontiers_[step.result].clause(gates_, wire.rest), ticker_.tick(step.clauses.size() / 8);
    ticker_.tick(gates.size());
}

void Residuals::line_up(Step::Operand& operand, const Step& step, u32 frontier) const {
    u32 wire = 0;
    for (u32 gate : frontiers_[frontier].live) {
        while (step.wires[wire].gate != gate) ++wire;
        operand.wires.push_back(wire);
    }
}

const u64* Residuals::spread(Step& step, u32 side, State state) {
    Step::Operand& operand = step.operands[side];
    if (operand.made.size() <= state.index) {
        operand.made.resize(state.index + 1);
        operand.rows.resize(operand.made.size() * step.words);
    }
    const bits::Row row(operand.rows.data() + size_t{state.index} * step.words, step.words);
    if (!operand.made[state.index])
        bits::for_each(frontiers_[state.frontier].bits(state.index), [&](u32 i) { bits::add(row, operand.wires[i]); });
    operand.made[state.index] = true;
    return row.data();
}

Residuals::State Residuals::leaf(const Leaf& leaf, const std::array<u64, 3>& elements) {
    if (leaf_.key != elements) {
        Vec<u32> gates;
        for (u64 element : elements) std::ranges::copy(gates_.literals_of(element), std::back_inserter(gates));
        for (size_t i = 0; i < gates.size(); ++i)
            for (u32 reader : gates_.readers(gates[i]))
                if (wire_of_[reader] == kNone) wire_of_[reader] = 0, gates.push_back(reader);
        for (u32 gate : gates) wire_of_[gate] = kNone;
        std::ranges::sort(gates);
        prepare(leaf_, gates, {}, elements[2]);
        leaf_.key = elements;
    }
    raw_.assign(leaf_.words, 0);
    for (u32 i = 0; i < leaf_.wires.size(); ++i) {
        if (leaf_.wires[i].op != Gates::kLiteral) continue;
        const auto [element, variable, positive] = gates_.literal(leaf_.wires[i].gate);
        const auto slot = std::ranges::find(elements, element) - elements.begin();
        if ((leaf.slots[variable] >> slot & 1) == positive) bits::add(raw_, i);
    }
    return resolve(leaf_);
}

Residuals::State Residuals::glue(State a, State b) {
    if (a.frontier > b.frontier) std::swap(a, b);
    if (!a.frontier) return b;
    if (const std::array<u64, 3> key{a.frontier, b.frontier}; glue_.key != key) {
        const Frontier &left = frontiers_[a.frontier], &right = frontiers_[b.frontier];
        prepare(glue_, united(left.live, right.live), united(left.retired, right.retired), 0);
        line_up(glue_.operands[0], glue_, a.frontier);
        line_up(glue_.operands[1], glue_, b.frontier);
        glue_.key = key;
    }
    const u64 *left = spread(glue_, 0, a), *right = spread(glue_, 1, b);
    raw_.resize(glue_.words);
    for (u32 i = 0; i < glue_.words; ++i) raw_[i] = left[i] | right[i];
    return resolve(glue_);
}

Residuals::State Residuals::forget(State state, u64 element) {
    if (!element) return state;
    const Frontier& before = frontiers_[state.frontier];
    if (const std::array<u64, 3> key{state.frontier, element}; forget_.key != key) {
        prepare(forget_, before.live, before.retired, element);
        forget_.key = key;
    }
    raw_.assign(before.bits(state.index).begin(), before.bits(state.index).end());
    return resolve(forget_);
}

// The state that the bits `raw_` over the step's wires come to.
Residuals::State Residuals::resolve(Step& step) {
    u32 id = step.seen.find(raw_);
    if (id == kNone) {
        ticker_.tick(step.wires.size());
        step.outcomes.resize(step.seen.size() + 1);
        step.outcomes.back() = evaluate(step);
        id = step.seen.intern(raw_);
    }
    return {step.result, step.outcomes[id]};
}

u32 Residuals::evaluate(const Step& step) {
    Frontier& result = frontiers_[step.result];
    values_.resize(step.wires.size());
    kept_.assign(bits::words_for(u32(result.live.size())), 0);
    for (u32 i = 0; i < step.wires.size(); ++i) {
        const Step::Wire& wire = step.wires[i];
        const u32 decisive = wire.op == Gates::kAnd ? kFails : kHolds;
        bool decided = bits::has(raw_, i), pending = wire.rest != kNone;
        if (!decided)
            for (u32 input : step.inputs[i])
                decided |= values_[input] == decisive, pending |= values_[input] == kPending;
        values_[i] = decided ? decisive : pending ? kPending : kFails + kHolds - decisive;
        if (decided && wire.place != kNone) bits::add(kept_, wire.place);
    }
    for (u32 clause : step.clauses)
        if (values_[clause] == kFails) return kNone;

    const size_t bytes_before = result.bytes();
    demanded_.clear();
    for (u32 clause : step.clauses) {
        if (values_[clause] == kHolds) continue;
        const Step::Wire& wire = step.wires[clause];
        const u32 left = residual(step, clause);
        if (left == wire.rest && wire.clause != kNone) demanded_.push_back(wire.clause);
        else if (gates_.op(left) != Gates::kAnd) demanded_.push_back(result.clause(gates_, left));
        else
            for (u64 part : gates_.inputs(left)) demanded_.push_back(result.clause(gates_, u32(part)));
    }
    const u32 state = result.state(kept_, step.literal_mask, demanded_);
    frontier_bytes_ += result.bytes() - bytes_before;
    return state;
}

// What is left of an undecided wire. This recurses on the depth of the formula.
u32 Residuals::residual(const Step& step, u32 wire) {
    if (values_[wire] != kPending) return values_[wire];
    const size_t base = stack_.size();
    if (step.wires[wire].rest != kNone) stack_.push_back(step.wires[wire].rest);
    for (u32 input : step.inputs[wire])
        if (values_[input] != kFails && values_[input] != kHolds) {
            const u32 left = residual(step, input);
            stack_.push_back(left);
        }
    values_[wire] = gates_.join(step.wires[wire].op, Span<u32>(stack_).subspan(base));
    stack_.resize(base);
    return values_[wire];
}

}  // namespace courcelle
