// The general construction for an existential quantifier: the state is the set of all rows that some
// guess reaches. Sets are interned and operations on them memoised, so the state is one word.
#include "engine/automata/join.hpp"
#include "engine/automata/row_sets.hpp"

namespace courcelle {
namespace {

class Quantifier final : public Automaton {
public:
    explicit Quantifier(Description& in) : free_variables_(in.list()), block_(in), sets_(block_, in.canonical()) {}

    void blur(Word* state, bool wanted, Sketch& sketch) const override {
        const u64 bits = sets_.sketch(set_of(state));
        sketch.blocks = std::rotl(sketch.blocks, 7) | (wanted ? bits : ~bits);
        state[0] = 0;
    }
    bool dominates(const Word* a, const Word* b, bool wanted) const override {
        return wanted ? sets_.covers(set_of(a), set_of(b)) : sets_.covers(set_of(b), set_of(a));
    }
    bool is_pure() const override { return false; }
    size_t bytes() const override { return sets_.bytes() + 2 * questions_.bytes() + block_.body()->bytes(); }

private:
    enum Operation : Word { kLeaf, kPermute, kGlue, kForget };

    static u32 set_of(const Word* state) { return u32(state[0] >> 2); }
    u64 positions(const Word* state) const { return sets_.positions(set_of(state)); }
    Rows rows(const Word* state) const { return sets_.rows(set_of(state)); }

    Word store(u64 positions, const Rows& rows) {
        const u32 count = rows.size();
        if (!count) return kFalse;
        for (u32 r = 0; r < count; ++r)
            if (block_.holds(rows[r])) return kTrue;
        return Word{sets_.intern(positions, rows)} << 2;
    }
    template <class Compute>
    Status recall(Span<Word> question, Word* out, Compute compute) {
        u32 id = questions_.find(question);
        if (id == kNone) {
            ticker_.tick(256);
            const Word answer = compute();
            answers_.resize(questions_.size() + 1);
            answers_[id = questions_.intern(question)] = answer;
        }
        out[0] = answers_[id];
        return status(out);
    }
    Word glued(const Word* a, const Word* b) {
        const Rows left = rows(a), right = rows(b);
        const Join join(block_, left, right, positions(a), positions(b), false);
        return store(positions(a) | positions(b), join.run_all([](auto, auto) {}));
    }

    Status open_leaf(const Leaf& leaf, Word* out) override {
        Vec<Word> question{kLeaf, leaf.size + 4u * leaf.loop};
        for (u32 variable : free_variables_) question.push_back(leaf.slots[variable]);
        return recall(question, out, [&] { return store(low_bits(leaf.size), block_.leaf(leaf)); });
    }
    void open_permute(const Word* state, const Relabelling& map, Word* out) override {
        const auto compute = [&] { return store(map(positions(state)), block_.permute(rows(state), map)); };
        if (map.spread) recall(std::array<Word, 3>{kPermute, state[0], map.spread}, out, compute);
        else out[0] = compute();
    }
    Status open_glue(const Word* a, const Word* b, Word* out) override {
        const std::array<Word, 3> question{kGlue, std::min(a[0], b[0]), std::max(a[0], b[0])};
        return recall(question, out, [&] { return glued(a, b); });
    }
    Status open_forget(Word* state) override {
        return recall(std::array<Word, 2>{kForget, state[0]}, state,
                      [&] { return store(positions(state) >> 1, block_.forget(rows(state))); });
    }
    bool open_accepts(const Word* state) const override { return block_.accepts(rows(state)); }

    Vec<u32> free_variables_;
    Block block_;
    RowSets sets_;
    Interner questions_;
    Vec<Word> answers_;
    Ticker ticker_;
};

}  // namespace

std::unique_ptr<Automaton> read_quantifier(Description& in) { return std::make_unique<Quantifier>(in); }

}  // namespace courcelle
