#include "engine/circuit/circuit.hpp"

#include <cassert>
#include <tuple>

#include "engine/run.hpp"

namespace courcelle {
namespace {

// Steps that the memo found equal share their pairs, as one *wiring*.
class Recording final : public Circuit {
public:
    Recording(const Run& run, const Graph& graph, const std::shared_ptr<Skeleton>& own) : Circuit(own) {
        const EdgeIds id_of(graph);
        const Vec<Trace>& trace = run.trace();
        Interner known;
        Vec<size_t> wirings;
        Ticker ticker;
        own->gates.reserve(trace.size() + 1), wiring_.reserve(trace.size() + 1), first_row_.reserve(trace.size() + 2);
        for (u32 node = 0; node < trace.size(); ++node, ticker.tick(4)) {
            const Trace& step = trace[node];
            const u32 rows = run.traced_rows()[node];
            assert(step.right != Trace::kCopy && (step.right == Trace::kClose) == (node + 1 == trace.size()));
            Gate gate{step.left, step.right};
            if (step.right == Trace::kClose) gate.right = add_neutral_leaf(*own);
            else if (step.right == Trace::kEmptyGraph) gate = {kNone, kNone};
            else if (step.right == Trace::kVertex) gate = {run.elimination().order[step.left], kNone};
            else if (step.right == Trace::kListedEdge) gate = {own->n + step.left, kNone};
            else if (!step.is_gluing()) gate = {own->n + std::apply(id_of, run.ends(step.left, step.right)), kNone};

            const u64 key = u64{step.sources} << 32 | rows;
            const u32 wiring = known.intern({&key, 1});
            if (wiring == wirings.size()) {
                wirings.push_back(starts_.size() - 1);
                for (u32 row = 0; row < rows; ++row, ticker.tick(4)) {
                    Source spare;
                    for (const Source& source : run.workspace().sources(step.sources, row, spare))
                        pairs_.push_back({source.left, source.right, row});
                    starts_.push_back(pairs_.size());
                }
            }
            add(*own, gate, wirings[wiring], rows);
        }
    }
    using Circuit::Circuit;

    void for_pairs(u32 gate, const Sink& sink) const override { sink(between(gate, 0, rows(gate))); }
    Span<Pair> pairs_into(u32 gate, u32 row, Vec<Pair>&) const override { return between(gate, row, row + 1); }
    size_t bytes() const override { return sizeof(Pair) * pairs_.size() + 8 * starts_.size() + 24 * size_t{size()}; }

private:
    Span<Pair> between(u32 gate, u32 first, u32 last) const {
        assert(first <= last && last <= rows(gate));
        return {pairs_.data() + starts_[wiring_[gate] + first], pairs_.data() + starts_[wiring_[gate] + last]};
    }
    void add(Skeleton& own, Gate gate, size_t wiring, u32 rows) {
        own.gates.push_back(gate), wiring_.push_back(wiring), first_row_.push_back(first_row_.back() + rows);
    }
    // Closing is gluing to the empty graph. It comes last, so the other gates keep the numbers of their nodes.
    u32 add_neutral_leaf(Skeleton& own) {
        pairs_.push_back({0, 0, 0});
        add(own, {kNone, kNone}, starts_.size() - 1, 1);
        starts_.push_back(pairs_.size());
        return root();
    }

    Vec<size_t> wiring_;     // By gate: the place of its first row in `starts_`.
    Vec<size_t> starts_{0};  // Of each row's pairs.
    Vec<Pair> pairs_;
};

}  // namespace

std::unique_ptr<Circuit> record(const Run& run, const Graph& graph, u32 m) {
    if (u64{graph.n()} + m >= kNone) throw LimitReached("memory", "the graph passed 4 billion elements");
    const auto skeleton = std::make_shared<Skeleton>(
        Skeleton{{}, graph.n(), m, run.workspace().variables(false), run.workspace().variables(true)});
    if (!run.satisfiable()) return std::make_unique<Recording>(skeleton);
    return std::make_unique<Recording>(run, graph, skeleton);
}

}  // namespace courcelle
