// An allowance of work. Searches count steps, not seconds, so that every run gives the same result.
#pragma once

#include <algorithm>

#include "decomposition/effort.hpp"

namespace courcelle {

inline constexpr u64 kUnlimitedWork = ~u64{0};

// What a search for an order of a given width came to.
enum class Finding { kFound, kRefuted, kGaveUp };

class Work : public Effort {
public:
    explicit Work(u64 allowance) : deadline_(allowance) {}

    bool exhausted() const { return spent() >= deadline_; }
    u64 left() const { return exhausted() ? 0 : deadline_ - spent(); }

    // Runs `task` with no more than `allowance` of what is left.
    template <class Task>
    auto within(u64 allowance, Task task) {
        struct Restore {
            u64 &deadline, outer;
            ~Restore() { deadline = outer; }
        } restore{deadline_, deadline_};
        deadline_ = spent() + std::min(allowance, left());
        return task();
    }

private:
    u64 deadline_;
};

}  // namespace courcelle
