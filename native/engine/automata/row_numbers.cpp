#include "engine/automata/row_numbers.hpp"

namespace courcelle {
namespace {

constexpr size_t kMostVerdicts = 1 << 18;

}  // namespace

u32 RowNumbers::number(Span<Word> row) {
    assert(row.size() == block_.words());
    const u32 number = rows_.intern(row);
    if (number < facts_.size()) return number;
    std::copy(row.begin(), row.end(), blurred_.begin());
    block_.blur(blurred_.data(), sketches_.emplace_back());
    const u32 form = form_keys_.intern(blurred_);
    if (form == forms_.size()) forms_.emplace_back();
    const u32 place = u32(forms_[form].rows.size());
    if (place <= kPlaces) forms_[form].rows.push_back(number);
    const u64 others = place < kPlaces ? ~bit(place) : 0;
    facts_.push_back({others, others, form, u8(place), block_.holds(row.data())});
    values_.push_back(0);
    gathered_.push_back(0);
    return number;
}

bool RowNumbers::recall_dominance(u32 strong, u32 weak) {
    if (strong == weak) return true;
    if (verdicts_.size() < std::min<size_t>(16 * size(), kMostVerdicts))
        verdicts_.assign(std::min<size_t>(std::bit_ceil(size_t{32} * size()), kMostVerdicts), 0);
    const u64 key = u64{strong} << 32 | u64{weak} << 1;  // Never 0, which marks an empty slot.
    u64& slot = verdicts_[mix(key, 0) & (verdicts_.size() - 1)];
    if ((slot & ~u64{1}) != key) slot = key | block_.dominates(rows_[strong].data(), rows_[weak].data());
    return slot & 1;
}

// Of `places`, those of the rows that dominate `row`.
u64 RowNumbers::try_rivals(u32 row, u64 places) {
    Facts& facts = facts_[row];
    for (u64 rest = places & facts.untried; rest; rest &= rest - 1, ticker_.tick(4)) {
        const u32 rival = forms_[facts.form].rows[std::countr_zero(rest)];
        if (!sketches_[rival].covers(sketches_[row]) || !block_.dominates(rows_[rival].data(), rows_[row].data()))
            facts.rivals &= ~(rest & -rest);
    }
    facts.untried &= ~places;
    return places & facts.rivals;
}

void RowNumbers::settle() {
    u32 kept = 0;
    if (size() > 64 * marks_.size()) {
        for (u32 row : gathered()) gathered_[kept] = row, kept += values_[row] != 0;
        std::sort(gathered_.begin(), gathered_.begin() + kept);
    } else {
        u64 words = 0;
        for (u32 row : gathered()) marks_[row / 64] |= u64{values_[row] != 0} << row % 64, words |= bit(row / 64);
        for (; words; words &= words - 1) {
            const u32 word = std::countr_zero(words);
            for (u64 rest = marks_[word]; rest; rest &= rest - 1)
                gathered_[kept++] = 64 * word + std::countr_zero(rest);
            marks_[word] = 0;
        }
    }
    count_ = kept;
}

void RowNumbers::clear() {
    for (u32 row : gathered()) values_[row] = 0;
    count_ = 0;
}

size_t RowNumbers::bytes() const {
    return rows_.bytes() + form_keys_.bytes() + (sizeof(Facts) + sizeof(Sketch) + 16) * facts_.size() +
           2 * sizeof(Form) * forms_.size() + 8 * verdicts_.size();
}

}  // namespace courcelle
