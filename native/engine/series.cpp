#include "engine/series.hpp"

#include <utility>

#include "decomposer/decomposer.hpp"

namespace courcelle {

std::vector<Verdict> decide_each(const std::vector<Memo*>& memos, u32 stride, const std::vector<const Graph*>& graphs,
                                 double growth, bool witness) {
    using Clock = std::chrono::steady_clock;
    Clock::time_point last = Clock::now();
    const auto lap = [&] {
        const Clock::time_point start = std::exchange(last, Clock::now());
        return double(std::chrono::round<std::chrono::microseconds>(last - start).count()) / 1e6;
    };
    std::vector<Verdict> verdicts;
    verdicts.reserve(graphs.size());
    for (const Graph* graph : graphs) {
        const Elimination elimination = decompose(*graph, growth);
        Verdict& verdict = verdicts.emplace_back(Verdict{elimination.width, elimination.width < int(stride)});
        verdict.decompose_seconds = lap();
        for (u32 i = 0; verdict.solved && i < memos.size(); ++i) {
            Run run(*memos[i], *graph, elimination, {}, true, witness && !i);
            run.finish();
            verdict.satisfiable |= u64{run.satisfiable()} << i;
            verdict.steps += run.steps;
            verdict.computed += run.workspace().computed();
            if (witness && !i && run.satisfiable()) verdict.witness = witness_of(run);
        }
        verdict.evaluate_seconds = lap();
    }
    return verdicts;
}

}  // namespace courcelle
