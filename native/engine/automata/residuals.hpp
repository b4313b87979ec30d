// What is left of a ground formula once a part of the graph has been read.
//
// A ground formula is a conjunction of *clauses* over literals "element x is in the set X". A clause is an `or`
// gate, whose inputs are literals or further `and` and `or` gates. Putting in the values that a part of the graph
// holds leaves *residual* clauses over the other elements. Two assignments that leave the same ones are one state,
// and either may stand for both. So a state keeps the gates that its first assignment decided, gluing is the union
// of those, and the residual clauses of the union name the result.
#pragma once

#include <deque>

#include "engine/automata/description.hpp"
#include "support/interner.hpp"

namespace courcelle {

// The literals and gates, inputs first, and after them the residual gates met so far. Equal ones have one number.
class Gates {
public:
    enum Op : u64 { kAnd, kOr, kLiteral };
    struct Membership {
        u64 element, variable, positive;  // Elements count from 1.
    };

    explicit Gates(Description& in);

    u32 written() const { return u32(is_clause_.size()); }
    Op op(u32 gate) const { return Op(gates_[gate][0]); }
    Span<u64> inputs(u32 gate) const { return gates_[gate].subspan(1); }  // Ascending. Valid until `join`.
    Membership literal(u32 gate) const { return {gates_[gate][1], gates_[gate][2], gates_[gate][3]}; }
    bool is_clause(u32 gate) const { return is_clause_[gate]; }
    Span<u32> literals_of(u64 element) const { return literals_[u32(element)]; }
    Span<u32> readers(u32 gate) const { return readers_[gate]; }
    // The gate `op` over one or more inputs.
    u32 join(Op op, Span<u32> inputs);
    size_t bytes() const { return gates_.bytes(); }

private:
    Interner gates_;
    Vec<u8> is_clause_;
    Lists<u32> literals_, readers_;
    Vec<u64> key_;
};

// The states of one part of the graph. A gate is *retired* once all the elements below it are off the boundary.
class Frontier {
public:
    Vec<u32> live;     // The boundary's literals, and the gates above what was read, unless retired. Ascending.
    Vec<u32> retired;  // The retired inputs of live gates. Their effect is in the bits of those.

    // One bit for each of `live`: the literal holds, or an input has decided the gate.
    Span<u64> bits(u32 state) const { return bits_[state]; }
    // The residual clauses that the state demands, and those that follow from them.
    Span<u64> demands(u32 state) const { return demands_[state]; }
    u32 clause_count() const { return u32(clauses_.size()); }

    // The number here of a residual clause.
    u32 clause(const Gates& gates, u32 gate);
    u32 state(Span<u64> bits, Span<u64> literal_mask, Span<u32> clauses);
    size_t bytes() const { return sizeof *this + 4 * live.size() + keys_.bytes() + 8 * demands_.items.size(); }

private:
    struct Clause {
        u32 gate;
        u64 signature;     // A bit for each input, modulo 64.
        Vec<u64> implied;  // The other clauses that have all of its inputs.
    };

    std::vector<Clause> clauses_;
    HashIndex clause_index_;
    Interner keys_;
    Lists<u64> bits_, demands_;
};

class Residuals {
public:
    // Frontier 0 is that of a part that no clause reads. Its one state is 0.
    struct State {
        u32 frontier, index;  // The index is kNone if a clause has failed.
    };

    explicit Residuals(Description& in);

    const Frontier& frontier(u32 id) const { return frontiers_[id]; }
    // The elements at the two positions of a leaf, and its edge; 0 where no clause reads one.
    State leaf(const Leaf& leaf, const std::array<u64, 3>& elements);
    State glue(State a, State b);
    State forget(State state, u64 element);
    size_t bytes() const { return gates_.bytes() + frontier_index_.bytes() + frontier_bytes_; }

private:
    // One operation between given frontiers. Its *wires* are the live gates of its operands.
    struct Step {
        struct Wire {
            u32 gate;
            Gates::Op op;
            u32 rest = kNone;    // The gate over those inputs that are not read yet, if there are any.
            u32 clause = kNone;  // The number of `rest` in the result, if it is a residual clause as it is.
            u32 place = kNone;   // In the result's live gates.
        };
        // An operand's states as bits over the wires, each made when first needed.
        struct Operand {
            Vec<u32> wires;
            Vec<u64> rows;
            Vec<u8> made;
        };

        std::array<u64, 3> key{kNone};
        std::vector<Wire> wires;
        Lists<u32> inputs;  // By wire, as wires.
        Vec<u32> clauses;   // The wires that are clauses.
        Vec<u64> literal_mask;
        Operand operands[2];
        u32 result = 0, words = 0;
        Interner seen;
        Vec<u32> outcomes;
    };
    enum Value : u32 { kFails = kNone - 2, kHolds, kPending };  // Or the residual gate.

    void prepare(Step& step, const Vec<u32>& gates, Span<u32> retired, u64 retiring);
    void line_up(Step::Operand& operand, const Step& step, u32 frontier) const;
    u32 intern(Frontier&& frontier);
    const u64* spread(Step& step, u32 side, State state);
    State resolve(Step& step);
    u32 evaluate(const Step& step);
    u32 residual(const Step& step, u32 wire);

    Gates gates_;
    std::deque<Frontier> frontiers_;
    Interner frontier_index_;
    size_t frontier_bytes_ = 0;
    Step leaf_, glue_, forget_;  // The latest of each kind: all rows of a table take the same one.

    Vec<u32> wire_of_;  // By gate; kNone between calls.
    Vec<u64> raw_, kept_;
    Vec<u32> values_, stack_, demanded_;
    Ticker ticker_;
};

}  // namespace courcelle
