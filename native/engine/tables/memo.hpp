// Tabulation for one question: whole tables are interned, so that a repeated step is one look-up.
#pragma once

#include "engine/automata/step_map.hpp"
#include "engine/tables/packed.hpp"
#include "engine/tables/program.hpp"

namespace courcelle {

struct Dense;
class Packer;

// A table is a list of rows, which has a shape; or dense; or packed. A dense one is never interned.
struct Table {
    ShapePtr shape{};
    Values values{};
    std::shared_ptr<const Dense> dense{};
    Packed packed{};

    double rows() const;  // For a dense table, about as many as a list would need.
};
using TablePtr = std::shared_ptr<const Table>;

// A table in the form of a list, and what its rows are called in sources.
struct Listed {
    Table table;
    Vec<u32> names;
};

// Marks the number of a table, or of a step's sources, that belongs to one run and not to the memo.
inline constexpr u32 kTransient = u32{1} << 31;

// The outcome of an operation on tables.
struct Step {
    Cost offset;  // What normalising took out of the values.
    u32 table;
    u32 sources;  // Where the workspace finds those of each row.
};

// The sources of many steps.
struct SourceStore {
    Lists<Source> lists;  // A step has one for each row.
    PackedSources packed;
};

class Memo {
    // Nearly all offsets are small. One that is not lies in `large_offsets_`, at its value less kLarge.
    struct Outcome {
        u32 table, sources;
        std::int32_t offset;
    };
    static constexpr std::int32_t kLarge = 1 << 30;

public:
    using Key = StepMap<Outcome>::Key;

    Memo(Program& program, const Question& question);
    ~Memo();
    // One for the same question, on the program's twin.
    Memo& twin();

    Key key(u32 left, u32 right, const Gluing& gluing) {
        return steps_.key(left, gluing.left, right, gluing.right, gluing.forget);
    }
    bool find_step(const Key& key, Step& step) const {
        const Outcome* known = steps_.find(key);
        if (!known) return false;
        step = {known->offset, known->table, known->sources};
        if (known->offset >= kLarge) [[unlikely]]
            step.offset = large_offsets_[known->offset - kLarge];
        return true;
    }
    void add_step(const Key& key, const Step& step);

    // The id of an equal table. A new one is taken in if `admit`; otherwise the result is kNone.
    u32 intern(Table& table, bool admit);
    u32 intern(const Packed& table, bool admit);
    const TablePtr& table(u32 id) const { return tables_[id]; }
    // For a packed table. Those of the memo are unpacked once; another goes to `spare`.
    const Listed& unpacked(u32 id, const Packed& table, Listed& spare);
    size_t bytes() const;

    Program& program;
    const std::unique_ptr<Semiring> semiring;
    const std::unique_ptr<Packer> packer;  // Null if no table is to be packed.
    SourceStore sources;
    Interner leaf_keys;  // A leaf's shape and weight.
    Vec<Step> leaves;

private:
    u32 add_table(u64 hash, Table table, size_t bytes);
    bool is_second_sight(u64 hash);

    const Question question_;
    std::unique_ptr<Memo> twin_;
    StepMap<Outcome> steps_;
    Vec<Cost> large_offsets_;
    size_t table_bytes_ = 0;
    HashIndex table_index_;
    std::vector<TablePtr> tables_;
    std::map<u32, Listed> unpacked_;
    Vec<std::uint16_t> sightings_;  // A few bits of the hashes of recent tables that were not taken in.
};

}  // namespace courcelle
