// The vector that all kernels use: large blocks answer to the memory limit and sit on huge pages.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "support/budget.hpp"

namespace courcelle {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using std::size_t;

inline constexpr u32 kNone = ~u32{0};

void advise_huge_pages(void* block, size_t bytes);

template <class T>
struct Allocator {
    using value_type = T;
    static constexpr size_t kLarge = size_t{4} << 20;

    Allocator() = default;
    template <class U>
    Allocator(const Allocator<U>&) {}

    T* allocate(size_t count) {
        const size_t bytes = count * sizeof(T);
        if (bytes >= kLarge) reserve_memory(bytes);
        T* block = std::allocator<T>().allocate(count);
        if (bytes >= kLarge) advise_huge_pages(block, bytes);
        return block;
    }
    void deallocate(T* block, size_t count) { std::allocator<T>().deallocate(block, count); }
    template <class U>
    bool operator==(const Allocator<U>&) const {
        return true;
    }
};

template <class T>
using Vec = std::vector<T, Allocator<T>>;
template <class T>
using Span = std::span<const T>;

// For a vector that has room. The compiler then drops the code that grows it, and inlines the rest.
template <class T>
[[gnu::always_inline, gnu::flatten]] inline void push_reserved(Vec<T>& items, const T& item) {
    if (items.size() == items.capacity()) __builtin_unreachable();
    items.push_back(item);
}

template <class T>
Vec<T> select(const Vec<T>& items, Span<u32> indices) {
    Vec<T> selected(indices.size());
    for (size_t i = 0; i < indices.size(); ++i) selected[i] = items[indices[i]];
    return selected;
}

// Lists stored back to back: list i is items[starts[i], starts[i + 1]).
template <class T>
struct Lists {
    Vec<u32> starts{0};
    Vec<T> items;

    u32 size() const { return u32(starts.size() - 1); }
    Span<T> operator[](u32 i) const { return {items.data() + starts[i], items.data() + starts[i + 1]}; }
    // Ends the list that was pushed onto `items`.
    void close() {
        if (items.size() >= kNone) throw LimitReached("memory", "a list passed 4 billion entries");
        starts.push_back(u32(items.size()));
    }
};

}  // namespace courcelle
