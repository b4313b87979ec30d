#include "engine/circuit/stored.hpp"

#include <cassert>
#include <tuple>

#include "engine/circuit/extremes.hpp"
#include "engine/run.hpp"

namespace courcelle {
namespace {

// A *wiring* is the pairs of a gate, row by row. Steps that the memo found equal share one.
class Stored final : public Circuit {
public:
    Stored(std::shared_ptr<const Skeleton> skeleton, size_t gates) : Circuit(std::move(skeleton)) {
        wiring_.reserve(gates), first_row_.reserve(gates + 1);
    }

    size_t next_wiring() const { return starts_.size() - 1; }
    void add_pair(const Pair& pair) { pairs_.push_back(pair); }
    void end_row() { starts_.push_back(pairs_.size()); }
    void add_gate(size_t wiring, u32 rows) {
        wiring_.push_back(wiring), first_row_.push_back(first_row_.back() + rows);
    }

    void for_pairs(u32 gate, const Sink& sink) const override { sink(between(gate, 0, rows(gate))); }
    Span<Pair> pairs_into(u32 gate, u32 row, Vec<Pair>&) const override { return between(gate, row, row + 1); }
    size_t bytes() const override { return sizeof(Pair) * pairs_.size() + 8 * starts_.size() + 32 * size_t{size()}; }
    const Kinds* kinds() const override { return kinds_.all.empty() ? nullptr : &kinds_; }

    void find_kinds() {
        Interner keys;
        Ticker ticker;
        kinds_.of_gate.reserve(size());
        for (u32 index = 0; index < size(); ++index, ticker.tick(4)) {
            const auto [left, right] = gate(index);
            const bool is_leaf = gate(index).is_leaf();
            const u64 sort = u64{kNone} << 32 | ((left >= skeleton->n) + (left == kNone));
            const u64 key[] = {wiring_[index],
                               is_leaf ? sort : u64{kinds_.of_gate[left]} << 32 | kinds_.of_gate[right]};
            const u32 kind = kinds_.of_gate.emplace_back(keys.intern(key));
            if (kind == kinds_.all.size()) {
                kinds_.all.push_back({index, 0, kNone});
                if (!is_leaf)
                    for (u32 operand : {left, right}) kinds_.all[kinds_.of_gate[operand]].last_reader = kind;
            }
            ++kinds_.all[kind].gates;
        }
        if (4 * kinds_.all.size() > 3 * size_t{size()}) kinds_ = {};
    }

private:
    Span<Pair> between(u32 gate, u32 first, u32 last) const {
        assert(first <= last && last <= rows(gate));
        return {pairs_.data() + starts_[wiring_[gate] + first], pairs_.data() + starts_[wiring_[gate] + last]};
    }

    Vec<size_t> wiring_;     // By gate: the place of its first row in `starts_`.
    Vec<size_t> starts_{0};  // Of each row's pairs.
    Vec<Pair> pairs_;
    Kinds kinds_;
};

}  // namespace

std::unique_ptr<Circuit> record(const Run& run, const Graph& graph, u32 m) {
    const u32 n = graph.n();
    if (u64{n} + m >= kNone) throw LimitReached("memory", "the graph passed 4 billion elements");
    const Vec<Trace>& trace = run.trace();
    const auto skeleton = std::make_shared<Skeleton>(
        Skeleton{{}, n, m, run.workspace().variables(false), run.workspace().variables(true)});
    auto circuit = std::make_unique<Stored>(skeleton, trace.size() + 1);
    if (!run.satisfiable()) return circuit;

    const EdgeIds id_of(graph);
    Interner known;
    Vec<size_t> wirings;
    Ticker ticker;
    skeleton->gates.reserve(trace.size() + 1);
    for (u32 node = 0; node < trace.size(); ++node, ticker.tick(4)) {
        const Trace& step = trace[node];
        assert(step.right != Trace::kCopy && (step.right == Trace::kClose) == (node + 1 == trace.size()));
        Gate gate{step.left, step.right};
        if (step.right == Trace::kEmptyGraph) gate = {kNone, kNone};
        else if (step.right == Trace::kVertex) gate = {run.elimination().order[step.left], kNone};
        else if (step.right == Trace::kListedEdge) gate = {n + step.left, kNone};
        else if (step.right == Trace::kClose) gate.right = node;
        else if (!step.is_gluing()) gate = {n + std::apply(id_of, run.ends(step.left, step.right)), kNone};
        // Closing is gluing to the empty graph. It comes last, so the other gates keep the numbers of their nodes.
        if (step.right == Trace::kClose) {
            skeleton->gates.push_back({kNone, kNone});
            circuit->add_gate(circuit->next_wiring(), 1), circuit->add_pair({0, 0, 0}), circuit->end_row();
        }

        const u32 rows = run.traced_rows()[node];
        const u64 key = u64{step.sources} << 32 | rows;
        const u32 wiring = known.intern({&key, 1});
        if (wiring == wirings.size()) {
            wirings.push_back(circuit->next_wiring());
            for (u32 row = 0; row < rows; ++row, circuit->end_row(), ticker.tick(4)) {
                Source spare;
                for (const Source& source : run.workspace().sources(step.sources, row, spare))
                    circuit->add_pair({source.left, source.right, row});
            }
        }
        skeleton->gates.push_back(gate), circuit->add_gate(wirings[wiring], rows);
    }
    circuit->find_kinds();
    return circuit;
}

Restriction cheapest(const Circuit& base, const Measure& objective) {
    const Vec<Cost> least = least_costs(base, objective);
    Vec<u32> number(base.all_rows(), kNone);  // Of each row that is used, at first 0 and then its new one.
    Vec<Pair> spare;
    Ticker ticker;
    // Calls `visit` with each cheapest pair into a row, and the numbers of its operands.
    const auto for_best = [&](u32 index, u32 row, auto visit) {
        const Gate& gate = base.gate(index);
        for (const Pair& pair : base.pairs_into(index, row, spare)) {
            const size_t left = base.first_row(gate.left) + pair.left, right = base.first_row(gate.right) + pair.right;
            if (least[left] + least[right] == least[base.first_row(index) + row]) visit(number[left], number[right]);
            ticker.tick();
        }
    };
    number.back() = 0;
    for (u32 index = base.size(); index--;)
        for (u32 row = 0; row < base.rows(index) && !base.gate(index).is_leaf(); ++row)
            if (number[base.first_row(index) + row] != kNone) for_best(index, row, [](u32& a, u32& b) { a = b = 0; });

    auto circuit = std::make_unique<Stored>(base.skeleton, base.size());
    for (u32 index = 0; index < base.size(); ++index) {
        const size_t wiring = circuit->next_wiring();
        u32 rows = 0;
        for (u32 row = 0; row < base.rows(index); ++row) {
            if (number[base.first_row(index) + row] == kNone) continue;
            if (base.gate(index).is_leaf()) circuit->add_pair({base.pairs_into(index, row, spare)[0].left, 0, rows});
            else for_best(index, row, [&](u32 a, u32 b) { circuit->add_pair({a, b, rows}); });
            number[base.first_row(index) + row] = rows++, circuit->end_row();
        }
        circuit->add_gate(wiring, rows);
    }
    return {std::move(circuit), least.back()};
}

}  // namespace courcelle
