#include "decomposer/search.hpp"

#include <cmath>

#include "decomposer/decomposer.hpp"
#include "decomposition/greedy.hpp"
#include "decomposition/improvement.hpp"
#include "decomposition/sweep.hpp"
#include "treewidth/decision.hpp"

namespace courcelle {
namespace {

constexpr double kSearchShare = 0.2;   // Of the predicted cost of the best order so far.
constexpr double kMaxWork = 1.2e9;     // For improving on the first orders.
constexpr double kHopelessWork = 2e8;  // The same, where no table could hold a bag.
constexpr double kQuickWork = 6e7;     // The same, for a caller in a hurry.
constexpr double kExactShare = 0.005;  // Of the predicted cost, for the exact search, which seldom gains.
constexpr double kMaxExactWork = 1.2e8;
constexpr double kLeastExactCost = 6e9;
constexpr double kWidthPenalty = 1.2;     // An order that is wider by one must be cheaper by this factor.
constexpr u32 kDistinctSweepBags = 2000;  // A longer sweep mostly repeats its steps.
constexpr int kMaxExactWidth = 20, kMaxShavedWidth = 12;
constexpr u64 kGreedyWork = 200'000'000, kGreedyWorkPerEdge = 1500;
constexpr u64 kMaxFill = 40'000'000, kMaxFillPerEdge = 16;

struct Candidate {
    Vec<Vertex> order;
    int width = INT32_MAX - 8;
    double cost = INFINITY;
    bool fits = false;  // Its fill can be written down.
    bool is_sweep = false;
    double crowding = 1;

    bool operator<(const Candidate& other) const {
        if (fits != other.fits) return fits;
        if (std::isinf(cost) || std::isinf(other.cost)) return width < other.width;
        return cost * crowding * std::pow(kWidthPenalty, width - other.width) < other.cost * other.crowding;
    }
};

// Looks for a cheap order of a kernel. Each round takes the best of some orders made from scratch and
// improves it until that stalls. Rounds go on while the budget lasts and they bring something.
class Search {
public:
    Search(const Graph& kernel, int lower, const CostModel& model, bool quick)
        : graph_(kernel), lower_(lower), model_(model), quick_(quick) {}

    Vec<Vertex> run() {
        Candidate start = first_orders();
        if (graph_.n() > kDistinctSweepBags && start.width <= EliminationTree::kMaxWidth) uncounted_ = effort_.spent();
        best_ = start;
        for (int barren = 0; barren < 4 && left() > 0; start = {}) {
            const Candidate before{{}, best_.width, 0.97 * best_.cost, best_.fits, false, best_.crowding};
            add_random_orders(start);
            keep_better(best_, start);
            if (start.width <= EliminationTree::kMaxWidth) keep_better(best_, improved(start));
            barren = best_ < before ? 0 : barren + 1;
        }
        if (!best_.fits) throw TooMuchFill(best_.width);
        shave();
        narrow_exactly();
        return std::move(best_.order);
    }

private:
    double budget(const Candidate& best) const {
        if (best.width > EliminationTree::kMaxWidth) return quick_ ? 0 : kHopelessWork;
        const double fresh = best.is_sweep ? std::min(1.0, double(kDistinctSweepBags) / graph_.n()) : 1;
        return std::min(kSearchShare * fresh * best.cost, quick_ ? kQuickWork : kMaxWork);
    }
    double left(const Candidate& best) const { return budget(best) - double(effort_.spent() - uncounted_); }
    double left() const { return left(best_); }

    static void keep_better(Candidate& best, Candidate other) {
        if (best.order.empty() || (!other.order.empty() && other < best)) best = std::move(other);
    }

    // An order that is far wider than its rival is not priced.
    Candidate assess(Vec<Vertex> order, const Candidate& rival) {
        if (order.empty()) return {};
        effort_.spend(50 * u64{graph_.m()});
        const Fill fill = measure_fill(graph_, order);
        Candidate result{std::move(order), fill.width};
        const bool indexable = fill.width < int(CostModel::kMaxBag);
        result.fits = fill.edges <= kMaxFill + kMaxFillPerEdge * graph_.m() && (indexable || !quick_);
        if (result.fits && indexable && fill.width <= rival.width + 2) {
            effort_.spend(30 * fill.edges);
            price(result);
        }
        return result;
    }

    void price(Candidate& candidate) const {
        const Elimination elimination = eliminate(graph_, candidate.order);
        Vec<double> by_rank;
        candidate.cost = predicted_cost(elimination, model_, &by_rank);
        if (std::isfinite(candidate.cost)) candidate.crowding = crowding(elimination, model_, by_rank);
    }

    void add_sweep(Candidate& best, SweepStart start) {
        Candidate sweep = assess(sweep_order(graph_, effort_, start), best);
        sweep.is_sweep = true;
        keep_better(best, std::move(sweep));
    }

    void add_greedy(Candidate& best, Greed greed, bool shuffle, u64 work) {
        const GreedyLimits limits{best.fits ? u32(best.width + 1) : quick_ ? CostModel::kMaxBag : kNone, work};
        keep_better(best, assess(greedy_order(graph_, greed, shuffle, limits, effort_), best));
    }

    // These are tried whatever they cost, since any one of them can be exponentially worse than another.
    Candidate first_orders() {
        const u64 work = (quick_ ? 0 : kGreedyWork) + kGreedyWorkPerEdge * graph_.m();
        Candidate best;
        add_sweep(best, SweepStart::kCut);
        if (best.width <= lower_) return best;
        add_greedy(best, Greed::kMeanFill, false, work);
        const bool hopeless = best.width > EliminationTree::kMaxWidth;
        if (hopeless && quick_) return best;
        if (hopeless || left(best) > 0) add_greedy(best, hopeless ? Greed::kDegree : Greed::kFill, false, work / 2);
        return best;
    }

    // Spends a small part of what is left, and more only while there is no order at all.
    void add_random_orders(Candidate& best) {
        const double begin = double(effort_.spent());
        for (u32 tries = 0; tries < 12; ++tries) {
            const double spare = best.order.empty() ? left() : std::min(left(), left(best));
            if (double(effort_.spent()) - begin + 300.0 * graph_.m() > spare / 6 && !best.order.empty()) break;
            if (tries % 3 == 1) add_sweep(best, tries % 2 ? SweepStart::kEnd : SweepStart::kCut);
            else add_greedy(best, tries % 3 ? Greed::kFill : Greed::kMeanFill, true, u64(std::max(spare, 0.0)));
        }
    }

    // Stalled means a gain of less than one percent in as much work as went before, or in some tens of
    // visits to every part of the tree if that is more.
    Candidate improved(const Candidate& start) {
        if (left() < 200.0 * graph_.n()) return {};
        const u64 begin = effort_.spent(), patience = 20'000 * u64{graph_.n()};
        EliminationTree tree(eliminate(graph_, start.order), model_, effort_);
        Candidate now{{}, start.width, start.cost, true, start.is_sweep}, mark = now;
        for (u64 stalled_at = begin + patience; effort_.spent() < stalled_at;) {
            const double spare = std::min(left(), left(now));
            if (spare <= 0) break;
            report_progress("decompose", 1 - spare / std::min(budget(best_), budget(now)));
            tree.improve(u64(std::min(spare / 4, patience / 4.0)) + 1);
            now.width = tree.width(), now.cost = tree.cost();
            if (now.width == mark.width && now.cost > 0.99 * mark.cost) continue;
            mark = now;
            stalled_at = effort_.spent() + std::max(patience, effort_.spent() - begin);
        }
        now.order = tree.order();
        effort_.spend(50 * u64{graph_.m()});
        price(now);
        return now;
    }

    // A large kernel's order is widest in a few unlucky places, which the sum of the costs hardly notices.
    void shave() {
        if (graph_.n() <= kDistinctSweepBags || best_.width <= lower_ || best_.width > kMaxShavedWidth) return;
        EliminationTree tree(eliminate(graph_, best_.order), model_, effort_);
        tree.shave(lower_);
        if (tree.width() >= best_.width) return;
        best_ = {.order = tree.order(), .width = tree.width(), .fits = true};
        price(best_);
    }

    // Asks the exact search for an order that is narrower by one, for as long as that brings a cheaper one.
    void narrow_exactly() {
        if (quick_ || best_.cost < kLeastExactCost) return;
        const double allowance = std::min(kExactShare * best_.cost, kMaxExactWork);
        while (best_.width > lower_ && best_.width <= kMaxExactWidth && allowance >= kLeastExactWork * graph_.n()) {
            Decision decision = decide_treewidth(graph_, u32(best_.width - 1), u64(allowance));
            if (decision.finding != Finding::kFound) return;
            uncounted_ = effort_.spent();  // The new order has a budget of its own.
            Candidate narrower = assess(std::move(decision.order), best_);
            keep_better(narrower, improved(narrower));
            if (!(narrower < best_)) return;
            best_ = std::move(narrower);
        }
    }

    const Graph& graph_;
    const int lower_;
    const CostModel& model_;
    const bool quick_;
    Effort effort_;
    u64 uncounted_ = 0;  // Work that the budget leaves out, such as the first orders of a large kernel.
    Candidate best_;
};

}  // namespace

Vec<Vertex> search_order(const Graph& kernel, int lower, const CostModel& model, bool quick) {
    return Search(kernel, lower, model, quick).run();
}

}  // namespace courcelle
