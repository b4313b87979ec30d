#include "engine/circuit/relaxation.hpp"

#include <cmath>
#include <numeric>

#include "engine/circuit/extremes.hpp"

namespace courcelle {
namespace {

constexpr int kMostCuts = 10;
constexpr size_t kMostRounds = 200;

// A partial solution: its value at the present prices, and the total of the sum whose price is sought.
struct Point {
    double value, total;

    Point operator+(const Point& other) const { return {value + other.value, total + other.total}; }
    bool operator<(const Point& other) const { return value < other.value; }
};

// What an element's place in some unknowns costs, with the constraints at their present prices.
using Priced = std::function<double(u32 element, u32 choice)>;

// The cheapest solution by a `share` of the priced objective, and one sum at a further `price`.
Point cheapest_point(const Circuit& base, const Constraint& constraint, const Priced& priced, double share,
                     double price) {
    return least_inside(base, Point{INFINITY, 0},
                        [&](u32 element, u32 choice) {
                            const double total = double(base.skeleton->charge(constraint.sum, element, choice));
                            return Point{share * priced(element, choice) + price * total, total};
                        })
        .back();
}

// The bound is a concave function of a price: the lower envelope of one line for each solution. Its top lies where
// the line of a solution that breaks the constraint crosses that of one that does not, so cross them until no
// solution lies lower.
double best_price(const Circuit& base, const Constraint& constraint, const Priced& priced) {
    const auto cheapest = [&](double share, double price) {
        return cheapest_point(base, constraint, priced, share, price);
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

// Prices that are each best alone may lie on a ridge, far below the top. The ellipsoid method climbs it: the
// cheapest solution at the centre breaks or spares each constraint by some amount, and the top lies to that side.
void improve_together(const Circuit& base, const std::vector<Constraint>& constraints, Vec<double>& prices,
                      const Priced& priced) {
    const size_t d = prices.size();
    const auto cheapest = [&](size_t i) { return cheapest_point(base, constraints[i], priced, 1, 0); };
    double worth = 0;  // Of all the constraints, at the present prices.
    for (size_t i = 0; i < d; ++i) worth += std::abs(prices[i] * cheapest(i).total);
    Vec<double> shape(d * d), best = prices, slope(d), step(d);
    for (size_t i = 0; i < d; ++i) {
        const double radius = 2 * std::abs(prices[i]) + 2 * worth / (1 + std::abs(cheapest(i).total));
        shape[i * d + i] = constraints[i].unequal ? 0 : double(d) * radius * radius;
    }
    double top = -INFINITY;
    for (size_t round = 0; round < std::min<size_t>(16 * d * d, kMostRounds); ++round) {
        size_t barred = 0;
        while (barred < d && (prices[barred] >= 0 || constraints[barred].lower > -kInfinite)) ++barred;
        double value = 0, spread = 0;
        for (size_t i = 0; i < d; ++i) {
            slope[i] = i == barred;
            if (barred < d) continue;
            const Point point = cheapest(i);
            const double bound = double(prices[i] < 0 ? constraints[i].lower : constraints[i].upper);
            slope[i] = point.total - bound, value += (i ? 0 : point.value) - prices[i] * bound;
        }
        if (barred == d && value > top) top = value, best = prices;
        for (size_t i = 0; i < d; ++i) {
            step[i] = std::inner_product(slope.begin(), slope.end(), &shape[i * d], 0.0);
            spread += slope[i] * step[i];
        }
        // The top is at most the root of the spread above this value, and costs are whole numbers.
        if (!(spread > 0) || !std::isfinite(spread) || (barred == d && value + std::sqrt(spread) < top + 0.05)) break;
        const double n = double(d);
        for (size_t i = 0; i < d; ++i) {
            prices[i] += step[i] / std::sqrt(spread) / (n + 1);
            for (size_t j = 0; j < d; ++j)
                shape[i * d + j] = n * n / (n * n - 1) * (shape[i * d + j] - 2 / (n + 1) * step[i] * step[j] / spread);
        }
    }
    prices = best;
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
    for (size_t i = 0; has_objective && i < prices_.size(); ++i) {
        if (!constraints[i].unequal) prices_[i] = best_price(base, constraints[i], priced);
    }
    if (has_objective && prices_.size() > 1) improve_together(base, constraints, prices_, priced);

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
