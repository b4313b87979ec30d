// Tabulation for one question: whole tables are interned, so that a repeated step is one look-up.
#pragma once

#include "engine/tables/program.hpp"

namespace courcelle {

struct Dense;

// A list of rows has a shape. A dense table has none, and is never interned.
struct Table {
    ShapePtr shape;
    Values values;
    std::shared_ptr<const Dense> dense{};

    double rows() const;  // For a dense table, about as many as a list would need.
};
using TablePtr = std::shared_ptr<const Table>;

// Marks the number of a table, or of a list of sources, that belongs to one run and not to the memo.
inline constexpr u32 kTransient = u32{1} << 31;

// The outcome of an operation on tables.
struct Step {
    Cost offset;  // What normalising took out of the values.
    u32 table;
    u32 sources;  // The list of sources of the table's first row; the other rows' follow.
};

class Memo {
public:
    Memo(Program& program, const Question& question) : program(program), semiring(make_semiring(question)) {}

    const Step* find_step(u32 left, u32 right, const Gluing& gluing) const {
        const Entry& entry = entries_[slot(operands(left, right, gluing), gluing.left, gluing.right)];
        return entry.operands == kEmpty ? nullptr : &entry.step;
    }
    void add_step(u32 left, u32 right, const Gluing& gluing, const Step& step);

    // The id of an equal table. A new one is taken in if `admit`; otherwise the result is kNone.
    u32 intern(Table& table, bool admit);
    const TablePtr& table(u32 id) const { return tables_[id]; }
    size_t bytes() const;

    Program& program;
    const std::unique_ptr<Semiring> semiring;
    Lists<Source> sources;
    Interner leaf_keys;  // A leaf's shape and weight.
    Vec<Step> leaves;

private:
    static constexpr u64 kEmpty = ~u64{0};
    struct Entry {
        u64 operands = kEmpty, left = 0, right = 0;
        Step step{};
    };

    static u64 operands(u32 left, u32 right, const Gluing& gluing) {
        return u64{left} << 32 | u64{right} << 1 | gluing.forget;
    }
    size_t slot(u64 operands, u64 left, u64 right) const {
        const size_t mask = entries_.size() - 1;
        for (size_t at = mix(operands, (left << 22) + (right << 54) + (left >> 42) + (right >> 10)) & mask;;
             at = (at + 1) & mask) {
            const Entry& entry = entries_[at];
            if (entry.operands == kEmpty || (entry.operands == operands && entry.left == left && entry.right == right))
                return at;
        }
    }

    Vec<Entry> entries_ = Vec<Entry>(256);
    size_t steps_ = 0, table_bytes_ = 0;
    HashIndex table_index_;
    std::vector<TablePtr> tables_;
};

}  // namespace courcelle
