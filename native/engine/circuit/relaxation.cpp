#include "engine/circuit/relaxation.hpp"

#include <cmath>

#include "engine/circuit/extremes.hpp"

namespace courcelle {
namespace {

constexpr int kMostCuts = 10;

// A partial solution: its value at the present prices, and the total of the sum whose price is sought.
struct Point {
    double value, total;

    Point operator+(const Point& other) const { return {value + other.value, total + other.total}; }
    bool operator<(const Point& other) const { return value < other.value; }
};

// The bound is a concave function of a price: the lower envelope of one line for each solution. Its top lies where
// the line of a solution that breaks the constraint crosses that of one that does not, so cross them until no
// solution lies lower. `priced` is the objective with the other constraints in it.
template <class Priced>
double best_price(const Circuit& base, const Constraint& constraint, Priced priced) {
    const auto cheapest = [&](double share, double price) {
        return least_inside(base, Point{INFINITY, 0},
                            [&](u32 element, u32 choice) {
                                const double total = double(base.skeleton->charge(constraint.sum, element, choice));
                                return Point{share * priced(element, choice) + price * total, total};
                            })
            .back();
    };
    Point broken = cheapest(1, 0);
    const double side = broken.total > double(constraint.upper) ? 1 : broken.total < double(constraint.lower) ? -1 : 0;
    if (!side) return 0;
    const double bound = double(side > 0 ? constraint.upper : constraint.lower);
    const auto at = [&](double price) {
        const Point point = cheapest(1, price);
        return Point{point.value - price * point.total, point.total};
    };
    // At this price the sum outweighs the objective.
    double price = side * (1 + std::abs(cheapest(-1, 0).value + broken.value));
    Point met = at(price);
    for (int cut = 0; cut < kMostCuts && side * (met.total - bound) <= 0; ++cut) {
        price = side * std::max(0.0, side * (met.value - broken.value) / (broken.total - met.total));
        const Point point = at(price);
        const double crossing = met.value + price * met.total;
        if (point.value + price * point.total >= crossing - 1e-9 * std::abs(crossing)) break;
        (side * (point.total - bound) > 0 ? broken : met) = point;
    }
    return side * (met.total - bound) <= 0 ? price : 0;
}

}  // namespace

Relaxation::Relaxation(const Circuit& base, const std::vector<Constraint>& constraints, const Measure& objective)
    : prices_(constraints.size()) {
    const Skeleton& skeleton = *base.skeleton;
    double magnitude = 0;  // Of all the numbers that any bound adds up.
    const auto priced = [&](u32 element, u32 choice) {
        double value = double(skeleton.charge(objective, element, choice));
        magnitude += std::abs(value);
        for (size_t i = 0; i < prices_.size(); ++i) {
            const double term =
                prices_[i] ? prices_[i] * double(skeleton.charge(constraints[i].sum, element, choice)) : 0;
            value += term, magnitude += std::abs(term);
        }
        return value;
    };
    const bool has_objective = objective.question.vertex_objective || objective.question.edge_objective;
    for (size_t turn = 0; has_objective && turn + 1 < 2 * prices_.size(); ++turn) {
        const size_t i = turn % prices_.size();
        prices_[i] = 0;
        if (!constraints[i].unequal) prices_[i] = best_price(base, constraints[i], priced);
    }

    magnitude = 0;
    inside_ = least_inside(base, double(INFINITY), priced);
    outside_ = least_outside(base, double(INFINITY), inside_);
    step_ = std::max(1.0, magnitude / base.size() / 64);
    for (size_t i = 0; i < prices_.size(); ++i) {
        if (!prices_[i]) continue;
        const double term = prices_[i] * double(prices_[i] > 0 ? constraints[i].upper : constraints[i].lower);
        constant_ -= term, magnitude += std::abs(term);
    }
    constant_ -= magnitude * 0x1p-50 * (base.size() + 8 * prices_.size() + 8);
}

}  // namespace courcelle
