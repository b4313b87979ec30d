// A non-negative float with an exponent of its own, so that no product of chances underflows and no count overflows.
#pragma once

#include <bit>

#include "support/vec.hpp"

namespace courcelle {

// mantissa * 2^(256 * exponent). The coarse exponent is nearly always equal in a sum, which is then one addition.
// A normal mantissa is 0, or lies in [2^-128, 2^128). Products are taken of normal numbers only.
struct Scaled {
    double mantissa = 0;
    i64 exponent = 0;

    static Scaled at(const u64* words) { return {std::bit_cast<double>(words[0]), i64(words[1])}; }
    void put(u64* words) const { words[0] = std::bit_cast<u64>(mantissa), words[1] = u64(exponent); }

    Scaled operator*(const Scaled& other) const { return {mantissa * other.mantissa, exponent + other.exponent}; }
    // The mantissa that this number has under a greater or equal exponent. Three steps down, nothing is left of it
    // beside any product of normal numbers.
    double under(i64 greater) const {
        constexpr double kSteps[] = {1, 0x1p-256, 0x1p-512};
        return greater - exponent < 3 ? mantissa * kSteps[greater - exponent] : 0;
    }
    void operator+=(const Scaled& other) {
        if (exponent == other.exponent) mantissa += other.mantissa;
        else if (!mantissa) *this = other;
        else if (exponent > other.exponent) mantissa += other.under(exponent);
        else if (other.mantissa) *this = {other.mantissa + under(other.exponent), other.exponent};
    }
    Scaled normal() const {
        if (!mantissa) return {};
        Scaled number = *this;
        while (number.mantissa >= 0x1p128) number.mantissa *= 0x1p-256, ++number.exponent;
        while (number.mantissa < 0x1p-128) number.mantissa *= 0x1p256, --number.exponent;
        return number;
    }
    // For a part of `whole`, which is not 0.
    double share_of(const Scaled& whole) const {
        const Scaled part = normal(), all = whole.normal();
        return __builtin_ldexp(part.mantissa / all.mantissa,
                               part.exponent - all.exponent < -8 ? -2048 : 256 * int(part.exponent - all.exponent));
    }
};

}  // namespace courcelle
