// No one method is good everywhere, so they take turns with equal and growing allowances. The run then
// costs a constant times what the best of them needs: linear time, once the width is fixed.
#include "pathwidth/pathwidth.hpp"

#include <functional>
#include <numeric>
#include <optional>

#include "pathwidth/forest.hpp"
#include "pathwidth/layout.hpp"
#include "pathwidth/minor_search.hpp"
#include "pathwidth/shrink.hpp"
#include "pathwidth/tree_program.hpp"
#include "treewidth/connected_parts.hpp"

namespace courcelle {
namespace {

// The tables grow so fast with the bags that beyond this width they get ever shorter turns.
constexpr int kComfortableWidth = 4;

void raise_by_forest(const Forest& forest, WidthBounds& bounds) {
    const int width = forest_pathwidth(forest);
    bounds.raise(width, "it contains a tree of pathwidth " + std::to_string(width));
}

// Narrows the layout of one connected component until it meets the whole graph's lower bound.
class Race {
public:
    using Improved = std::function<void(int width, Span<Vertex> layout)>;

    Race(const Graph& graph, int width, int max_width, WidthBounds& whole, Improved improved)
        : graph_(graph),
          width_(width),
          max_width_(max_width),
          whole_(whole),
          improved_(std::move(improved)),
          treewidth_(graph) {}

    void run() {
        if (graph_.m() + 1 == graph_.n()) {
            const Forest tree = spanning_forest(graph_);
            raise_by_forest(tree, whole_);
            return offer(forest_layout(tree));
        }
        whole_.raise(2, "it has a cycle");
        allowance_ = 400 * (u64{graph_.n()} + graph_.m());
        for (; !over(); allowance_ += allowance_ / 2) {
            report_progress("pathwidth", double(whole_.lower) / width_);
            for (auto turn :
                 {&Race::bound_below, &Race::probe, &Race::tabulate, &Race::descend, &Race::search, &Race::contract})
                while (!over() && (this->*turn)()) {
                }
        }
    }

private:
    // A method with the width that it is trying.
    template <class Method>
    struct Runner {
        std::optional<Method> method;
        int k = -1;
    };

    bool over() const { return width_ <= whole_.lower || whole_.lower > max_width_; }

    void offer(Span<Vertex> layout) {
        if (const int width = layout_width(graph_, layout); width < width_) improved_(width_ = width, layout);
    }

    // Gives a method its turn at width k. True if a bound moved.
    template <class Method, class... Arguments>
    bool take_turn(Runner<Method>& runner, int k, u64 allowance, const char* name, const Arguments&... arguments) {
        if (!runner.method || runner.k != k) runner.method.emplace(arguments...), runner.k = k;
        Vec<Vertex> layout;
        const Finding finding = work_.within(allowance, [&] { return runner.method->resume(work_, layout); });
        if (finding == Finding::kGaveUp) return false;
        runner.method.reset();
        if (finding == Finding::kRefuted) {
            whole_.raise(k + 1, name + (" found no layout of width " + std::to_string(k)));
        } else {
            offer(layout);
            if (width_ > k) throw std::logic_error(name + std::string(" returned too wide a layout"));
        }
        return true;
    }

    // The treewidth is a lower bound, and its decomposition is what the tables run on.
    bool bound_below() {
        if (treewidth_.settled(max_width_)) return false;
        work_.within(allowance_, [&] { bound_treewidth(graph_, max_width_, work_, treewidth_); });
        whole_.raise(treewidth_.lower, "the pathwidth is at least the treewidth, and " + treewidth_.reason);
        if (!over() && (!elimination_ || treewidth_.upper < elimination_->width)) {
            tables_.method.reset();
            elimination_ = eliminate(graph_, treewidth_.order);
            offer(postorder_layout(*elimination_));
        }
        return false;
    }

    bool descend() {
        if (width_ - 1 == whole_.lower) return false;
        return take_turn(descent_, width_ - 1, allowance_, "a local search", graph_, width_ - 1, false);
    }

    bool probe() { return take_turn(probe_, whole_.lower, allowance_, "a local search", graph_, whole_.lower, false); }

    bool search() {
        return take_turn(search_, whole_.lower, allowance_, "an exhaustive search", graph_, whole_.lower, true);
    }

    bool contract() {
        return take_turn(minors_, whole_.lower, allowance_, "an exhaustive search of a minor", graph_, whole_.lower);
    }

    bool tabulate() {
        const int bags = elimination_->width;
        if (bags >= int(kMaxBoundary)) return false;
        return take_turn(tables_, whole_.lower, allowance_ >> std::max(0, bags - kComfortableWidth),
                         "dynamic programming over a tree decomposition", *elimination_, whole_.lower);
    }

    const Graph& graph_;
    int width_;
    const int max_width_;
    WidthBounds& whole_;
    const Improved improved_;
    Work work_{kUnlimitedWork};
    u64 allowance_ = 0;

    WidthBounds treewidth_;
    std::optional<Elimination> elimination_;
    Runner<PrefixSearch> descent_, probe_, search_;
    Runner<MinorSearch> minors_;
    Runner<TreeProgram> tables_;
};

}  // namespace

void bound_pathwidth(const Graph& graph, int max_width, WidthBounds& bounds) {
    if (bounds.settled(max_width)) return;
    {
        const Forest forest = spanning_forest(graph);
        raise_by_forest(forest, bounds);
        if (bounds.lower > max_width) return;
        if (graph.m() + u64(std::ranges::count(forest.parent, kNone)) == graph.n()) {
            bounds.order = forest_layout(forest);
            bounds.upper = bounds.lower;
            return;
        }
    }

    // Each component starts in breadth-first order, and the widest goes first.
    const Shrunk shrunk(graph);
    const ConnectedParts parts(shrunk.minor(), true);
    Vec<Vertex> layout(parts.all_members().begin(), parts.all_members().end()), identity(layout.size());
    std::iota(identity.begin(), identity.end(), 0);
    Vec<std::pair<int, u32>> waiting;
    for (u32 part = 0; part < parts.size(); ++part) {
        const Span<Vertex> in_order = Span<Vertex>(identity).first(parts.members(part).size());
        waiting.emplace_back(in_order.size() == 1 ? 0 : layout_width(parts.graph(part), in_order), part);
    }
    std::ranges::sort(waiting);
    const auto publish = [&](int width) {
        if (width < bounds.upper || bounds.order.empty()) bounds.order = shrunk.lift(layout), bounds.upper = width;
    };
    publish(waiting.back().first);

    int finished = 0;  // The greatest width among the components that have had their race.
    while (!bounds.settled(max_width)) {
        const auto [width, part] = waiting.back();
        waiting.pop_back();
        const Span<Vertex> members = parts.members(part);
        int reached = width;
        const auto overall = [&] { return std::max({reached, finished, waiting.empty() ? 0 : waiting.back().first}); };
        const Graph component = parts.graph(part);
        Race(component, width, max_width, bounds, [&](int narrower, Span<Vertex> order) {
            Vertex* place = layout.data() + (members.data() - parts.all_members().data());
            for (Vertex v : order) *place++ = members[v];
            reached = narrower;
            publish(overall());
        }).run();
        finished = std::max(finished, reached);
    }
}

}  // namespace courcelle
