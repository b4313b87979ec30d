// Time limits, memory limits, Ctrl-C and progress for whatever the current thread runs.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace courcelle {

// A resource ran out: "time", "memory" or "width".
struct LimitReached : std::runtime_error {
    LimitReached(const char* resource, const std::string& message) : std::runtime_error(message), resource(resource) {}
    const char* resource;
};

// The caller's data is at fault; the message names the place and the cause.
struct BadInput : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Budget {
public:
    // Negative `seconds` is no time limit; zero `bytes` is a share of the memory that is free.
    // The memory limit bounds the growth of the process's resident set.
    Budget(double seconds, std::size_t bytes);

    void enter();  // Makes this the thread's budget, until `leave`.
    void leave();
    void check(std::size_t about_to_allocate);
    std::size_t bytes();
    void spend(double seconds) {
        start_ -= std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
    }
    double seconds_left() const;              // Infinite without a time limit.
    Budget* outer() const { return outer_; }  // The enclosing budget, whose limits hold too.

    std::atomic<const char*> stage{""};
    std::atomic<double> fraction{0};

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_, next_slow_check_;
    double seconds_;
    std::size_t bytes_, baseline_ = 0;
    Budget* outer_ = nullptr;
};

// Throws if a limit has passed or the user pressed Ctrl-C. Costs one reading of the clock.
void poll();
// Like `poll`, and throws if `bytes` more would pass the memory limit.
void reserve_memory(std::size_t bytes);
double seconds_left();
// The tightest of the budget's limit and the one that the system sets for the process.
std::size_t memory_limit();
// Names a value of `memory_limit` for a message: "the memory limit of 500 MB".
std::string name_memory_limit(std::size_t bytes);
// What to say when an allocation fails.
std::string out_of_memory();
// Tells a progress bar where the run is. `stage` must be a string literal.
void report_progress(const char* stage, double fraction);
// `hook` throws if the run should be interrupted.
void set_interrupt_hook(void (*hook)());

// Lets other work share a thread with a run. The first poll after `seconds` calls `ring(context)`, which may
// take its time or throw, and returns the seconds until it wants its next call. A thread has one alarm.
struct Alarm {
    double seconds = 0;
    double (*ring)(void*) = nullptr;
    void* context = nullptr;
};
// Returns the alarm that this one replaces.
Alarm set_alarm(Alarm alarm);

// For a thread that helps another: from now on its polls throw once `flag` is set.
void stop_when(const std::atomic<bool>* flag);

// Polls once in so many units of work, a unit being some nanoseconds.
class Ticker {
public:
    void tick(std::size_t work = 1) {
        if ((done_ += work) < kPeriod) return;
        done_ = 0;
        poll();
    }

private:
    static constexpr std::size_t kPeriod = 1 << 14;
    std::size_t done_ = 0;
};

}  // namespace courcelle
