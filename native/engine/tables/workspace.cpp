#include "engine/tables/workspace.hpp"

#include <cmath>

#include "engine/tables/pruning.hpp"

namespace courcelle {
namespace {

// The memo takes in this many steps on trust, and further ones only in proportion to its hits.
constexpr u64 kTrustedSteps = 1 << 15;
// Where values never repeat, pruning a table this small costs more than it saves.
constexpr u32 kFewRows = 32;

}  // namespace

u32 Workspace::variables(bool on_edges) const {
    return on_edges ? memo_.program.block().edge_variables() : memo_.program.block().vertex_variables();
}

Step Workspace::leaf(const Labels& labels, Span<u64> weight) {
    const Program::LeafShape& leaf = memo_.program.leaf(labels);
    leaf_key_.assign(weight.begin(), weight.end());
    leaf_key_.push_back(reinterpret_cast<std::uintptr_t>(&leaf));
    if (const u32 known = memo_.leaf_keys.find(leaf_key_); known != kNone) return memo_.leaves[known];
    Product product;
    for (u32 row = 0; row < leaf.choices.size(); ++row) {
        if (traits().keeps_all_sources) product.all.push_back({leaf.choices[row], 0, row});
        else if (traits().selects) product.best.push_back({leaf.choices[row], 0});
    }
    const bool on_edge = labels.size == 2 || labels.loop;
    product.values = labels.size ? memo_.semiring->leaf(leaf.choices, on_edge, weight)
                                 : memo_.semiring->one(leaf.shape->rows.size());
    const Step step = store(leaf.shape, product, memo_.leaves.size() < kTrustedSteps / 8);
    if (!(step.sources & kTransient)) memo_.leaf_keys.intern(leaf_key_), memo_.leaves.push_back(step);
    return step;
}

Product Workspace::replay(const Program::Plan& plan, const Values& left, const Values& right) const {
    Product product;
    memo_.semiring->add(left, right, plan.pairs, plan.shape->rows.size(), product.values, product.best);
    if (traits().keeps_all_sources) product.all = plan.pairs;
    return product;
}

Step Workspace::compute(u32 left, u32 right, const Gluing& gluing) {
    if (!(++computed_ & 15)) poll();
    const Table &a = *table(left), &b = *table(right);
    Step step;
    if (std::optional<DenseProduct> product = glue_dense(memo_, a, b, gluing, keep_sources_)) {
        release(left), release(right);
        step = store_dense(*product);
    } else {
        const bool memoisable = tabulate_ && !((left | right) & kTransient);
        Vec<u32> left_cells, right_cells;
        const Table left_list = a.dense ? as_list(memo_, a, left_cells) : Table{};
        const Table right_list = b.dense ? as_list(memo_, b, right_cells) : Table{};
        ShapePtr shape;
        Product rows = glue_lists(a.dense ? left_list : a, b.dense ? right_list : b, gluing, memoisable, shape);
        // A dense table's rows go by their cells.
        if (a.dense)
            for (Source& source : rows.best) source.left = left_cells[source.left];
        if (b.dense)
            for (Source& source : rows.best) source.right = right_cells[source.right];
        release(left), release(right);
        step = store(std::move(shape), rows, memoisable);
        if (!(step.sources & kTransient)) memo_.add_step(left, right, gluing, step);
    }
    if (step.table & kTransient) project_memory(*table(step.table), gluing.boundary());
    return step;
}

Step Workspace::store_dense(DenseProduct& product) {
    pairs_ += product.pairs;
    const u32 sources = kDenseStep + u32(dense_sources_.size());
    if (product.sources) dense_sources_.push_back(std::move(*product.sources));
    return {product.offset, hold(std::make_shared<Table>(std::move(product.table))), sources};
}

Product Workspace::glue_lists(const Table& a, const Table& b, const Gluing& gluing, bool memoisable, ShapePtr& shape) {
    Program& program = memo_.program;
    const bool prunes = traits().selects;
    const Program::Plan* plan = tabulate_ ? program.find_plan(*a.shape, *b.shape, gluing) : nullptr;
    Product product;
    if (!plan) {
        const PlacedJoin placed(program.block(), a.shape->rows, b.shape->rows, gluing);
        pairs_ += placed.join.candidates();
        if (tabulate_) plan = program.make_plan(*a.shape, *b.shape, gluing, placed.join);
        if (!plan) {
            product = multiply(program.block(), placed.join, gluing.boundary(), *memo_.semiring, a.values, b.values);
            shape = program.shape(std::move(product.rows), tabulate_);
        }
    }
    if (plan) {
        product = replay(*plan, a.values, b.values);
        shape = plan->shape;
        if (prunes && (memoisable || shape->rows.size() > kFewRows)) {
            Vec<u32> kept = rows_worth_keeping(program.block(), shape->rows, product.values.costs, gluing.boundary());
            if (kept.size() < shape->rows.size()) {
                std::ranges::sort(kept);
                product.keep(shape->rows, kept);
                shape = program.shape(std::move(product.rows), true);
            }
        }
    }
    return product;
}

Step Workspace::close(u32 id) {
    const Gluing closing{0, 0, true};  // No gluing has this form, so it can stand for closing in the memo.
    const bool memoisable = tabulate_ && !(id & kTransient);
    if (const Step* known = memoisable ? memo_.find_step(id, 0, closing) : nullptr) return *known;
    ++computed_;
    const Table& last = *table(id);
    Program::Plan plan;
    for (u32 row = 0; row < last.shape->rows.size(); ++row)
        if (memo_.program.block().accepts(last.shape->rows[row])) plan.pairs.push_back({row, 0, 0});
    const u32 words = last.shape->rows.words;
    plan.shape = memo_.program.shape({words, Vec<Word>(plan.pairs.empty() ? 0 : words)}, true);
    Product product = replay(plan, last.values, memo_.semiring->one());
    const Step step = store(plan.shape, product, memoisable);
    if (!(step.sources & kTransient)) memo_.add_step(id, 0, closing, step);
    return step;
}

// The step goes to the memo exactly if its sources do.
Step Workspace::store(ShapePtr shape, Product& product, bool memoisable) {
    const u32 rows = shape->rows.size();
    Step step{memo_.semiring->normalise(product.values), kNone, kTransient};
    Table made{std::move(shape), std::move(product.values)};
    met_empty_table_ |= !rows;
    const bool admit = admitted_ < kTrustedSteps + hits_ / 2 && memo_.bytes() < memo_capacity(memo_.bytes());
    step.table = memo_.intern(made, admit && (tabulate_ || memoisable));
    if (step.table != kNone && admit && (memoisable || tabulate_)) ++admitted_;
    if (step.table != kNone && admit && memoisable) step.sources = store_sources(memo_.sources, product, rows);
    else if (keep_sources_) step.sources |= store_sources(sources_, product, rows);
    if (step.table == kNone) step.table = hold(std::make_shared<Table>(std::move(made)));
    return step;
}

u32 Workspace::store_sources(Lists<Source>& lists, const Product& product, u32 rows) const {
    const u32 first = lists.size(), base = u32(lists.items.size());
    if (base + u64{rows} + product.all.size() >= kTransient / 2)
        throw LimitReached("memory", "the way back to a solution passed a billion entries");
    if (!traits().keeps_all_sources) {
        for (const Source& source : product.best) lists.items.push_back(source), lists.close();
        return first;
    }
    Vec<u32> next(rows + 1);
    for (const Pair& pair : product.all) ++next[pair.result + 1];
    next[0] = base;
    for (u32 row = 0; row < rows; ++row) lists.starts.push_back(next[row + 1] += next[row]);
    lists.items.resize(next[rows]);
    for (const Pair& pair : product.all) lists.items[next[pair.result]++] = {pair.left, pair.right};
    return first;
}

u32 Workspace::hold(TablePtr table) {
    if (free_slots_.empty()) free_slots_.push_back(u32(transient_.size())), transient_.emplace_back();
    const u32 slot = free_slots_.back();
    free_slots_.pop_back();
    transient_[slot] = std::move(table);
    return slot | kTransient;
}

void Workspace::release(u32 id) {
    if (!(id & kTransient)) return;
    transient_[id ^ kTransient].reset();
    free_slots_.push_back(id ^ kTransient);
}

// Tables grow by a steady factor per boundary vertex. Once they are large, that factor foretells the
// widest ones well enough to spare the user the minutes that filling the memory would take.
void Workspace::project_memory(const Table& table, u32 boundary) {
    const u32 rows = u32(table.rows());
    most_rows_[boundary] = std::max(most_rows_[boundary], rows);
    if (rows < 1 << 16 || boundary < 8 || boundary >= widest_) return;
    const u32 half = boundary / 2, earlier = *std::max_element(&most_rows_[0], &most_rows_[half + 1]);
    const double growth = std::pow(double(rows) / std::max(earlier, kMaxInternedRows), 1.0 / (boundary - half));
    const double row_bytes = table.dense ? 2 * sizeof(SmallCost) : 8.0 * table.shape->rows.words + 16;
    expect_table(row_bytes * rows * std::pow(std::min(growth, 4.0), widest_ - boundary), memory_limit());
}

}  // namespace courcelle
