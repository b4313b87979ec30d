// The rows of a block over one size of boundary, numbered as they are met.
//
// Tables are many, but they draw on few rows. So whatever the automaton says of a row, or of two, is asked once
// and kept under their numbers.
#pragma once

#include <cassert>

#include "engine/automata/block.hpp"
#include "support/interner.hpp"

namespace courcelle {

class RowNumbers {
public:
    explicit RowNumbers(const Block& block) : block_(block), blurred_(block.words()) {}

    u32 number(Span<Word> row);
    Span<Word> operator[](u32 row) const { return rows_[row]; }
    u32 size() const { return rows_.size(); }
    bool holds(u32 row) const { return facts_[row].holds; }  // As in Block.
    size_t bytes() const;

    // Only rows of one form, which blur alike, can dominate each other.
    u32 form(u32 row) const { return facts_[row].form; }
    bool dominates(u32 strong, u32 weak) {
        assert(form(strong) == form(weak));
        return sketches_[strong].covers(sketches_[weak]) && recall_dominance(strong, weak);
    }

    // One table at a time is gathered here, as a value for each row. Between tables all values are 0, for "absent".
    u64& value(u32 row) { return values_[row]; }
    // The rows that have a value, each once, in any order.
    Span<u32> gathered() const { return {gathered_.data(), count_}; }
    // Calls `next(i)` for each i below `count`. It returns a row and what its value becomes, which is not 0.
    template <class Next>
    void gather(size_t count, Next next) {
        u32 *const rows = gathered_.data(), reached = count_;
        for (size_t i = 0; i < count; ++i) {
            const auto [row, value] = next(i);
            assert(value);
            rows[reached] = row;
            reached += !values_[row];
            values_[row] = value;
        }
        count_ = reached;
    }
    // `beyond(value, rival)` is what is left of a row's value beside that of a row which dominates it. A row only
    // ever yields to what is still there, so all that is dropped is dominated by something that stays.
    template <class Beyond>
    void prune(Beyond beyond);
    // Drops the rows whose value has become 0, and sorts the others.
    void settle();
    void clear();

private:
    // The first rows of a form each have a bit in masks. A form that outgrows them is *crowded*.
    static constexpr u32 kPlaces = 64;
    struct Facts {
        u64 rivals;  // The places of the rows that dominate this one, or are `untried`.
        u64 untried;
        u32 form;
        u8 place;
        bool holds;
    };
    struct Form {
        u64 present = 0;  // During `prune`.
        Vec<u32> rows{};  // By place; one more if it is crowded.
    };

    bool recall_dominance(u32 strong, u32 weak);
    u64 try_rivals(u32 row, u64 places);
    template <class Beyond>
    void prune_crowds(Beyond beyond);

    const Block& block_;
    Interner rows_, form_keys_;
    Vec<Facts> facts_;
    Vec<Sketch> sketches_;
    std::vector<Form> forms_;
    Vec<u64> verdicts_;  // Of `dominates`: both numbers and the answer. A newer one takes an older one's slot.
    Vec<Word> blurred_;

    Vec<u64> values_, crowd_;
    Vec<u32> gathered_{0};  // One longer than the rows are many.
    u32 count_ = 0;
    std::array<u64, 64> marks_{};  // For sorting; zero in between.
    Ticker ticker_;
};

template <class Beyond>
void RowNumbers::prune(Beyond beyond) {
    if (forms_.size() == facts_.size()) return;
    crowd_.clear();
    for (u32 row : gathered()) {
        const Facts& facts = facts_[row];
        Form& form = forms_[facts.form];
        if (form.rows.size() > kPlaces) crowd_.push_back(u64{facts.form} << 32 | row);
        else form.present |= bit(facts.place);
    }
    for (u32 row : gathered()) {
        const Facts& facts = facts_[row];
        Form& form = forms_[facts.form];
        u64 rivals = form.present & facts.rivals, value = values_[row];
        if (rivals & facts.untried) rivals = try_rivals(row, rivals);
        for (; rivals && value; rivals &= rivals - 1)
            value = beyond(value, values_[form.rows[std::countr_zero(rivals)]]);
        values_[row] = value;
        form.present &= ~(u64{!value} << facts.place % kPlaces);
    }
    for (u32 row : gathered()) forms_[form(row)].present = 0;
    if (!crowd_.empty()) prune_crowds(beyond);
}

// Each row meets the survivors so far of its form: first it yields to them, then they to it.
template <class Beyond>
void RowNumbers::prune_crowds(Beyond beyond) {
    std::sort(crowd_.begin(), crowd_.end());
    const auto survives = [&](u32 row, u32 rival) {
        if (!sketches_[rival].covers(sketches_[row])) return true;
        const u64 rest = beyond(values_[row], values_[rival]);
        if (rest != values_[row] && recall_dominance(rival, row)) values_[row] = rest;
        return values_[row] != 0;
    };
    for (size_t i = 0, kept = 0; i < crowd_.size(); ++i) {
        const u64 next = crowd_[i];
        if (kept && (crowd_[0] ^ next) >> 32) kept = 0;
        ticker_.tick(kept);
        const auto first = crowd_.begin(), last = first + kept;
        if (!std::all_of(first, last, [&](u64 other) { return survives(u32(next), u32(other)); })) continue;
        kept = std::remove_if(first, last, [&](u64 other) { return !survives(u32(other), u32(next)); }) - first;
        crowd_[kept++] = next;
    }
}

}  // namespace courcelle
