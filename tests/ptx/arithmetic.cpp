/* The instructions that work on registers alone, after NVIDIA's "Parallel Thread Execution ISA".
 * Compiled with -fwrapv, since PTX's integers wrap around. */
#include <algorithm>
#include <cmath>

#include "emulator.h"
#include "ptx.h"

using namespace ptx;
using std::string;

/* The formula sees the inputs as a, b and c of the type `In`, and as word(1) to word(3). */
#define DEFINE(opcode, inputs, Out, In, ...)                                                       \
    operations[opcode] = {                                                                         \
        [](const Instruction &instruction, Word *registers) {                                      \
            auto word = [&](int n) { return registers[instruction.operand[n]]; };                  \
            [[maybe_unused]] const In a = value_of<In>(word(1)), b = value_of<In>(word(2)),        \
                                      c = value_of<In>(word(3));                                   \
            registers[instruction.operand[0]] = word_of((Out)(__VA_ARGS__));                       \
        },                                                                                         \
        1 + (inputs)}

template <typename T>
using Wide =
    std::conditional_t<std::is_signed_v<T>, std::conditional_t<sizeof(T) == 2, int32_t, int64_t>,
                       std::conditional_t<sizeof(T) == 2, uint32_t, uint64_t>>;

template <typename T> constexpr uint32_t BITS = 8 * sizeof(T);

template <typename T> static T high_half(T a, T b) {
    using Product = std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>;
    return (T)((Product)a * b >> BITS<T>);
}

template <typename T> static T divisor(T value) {
    if (value == 0) emulator::violation("a kernel divides an integer by zero");
    return value;
}

/* Unlike in C, a shift may be as long as the number, or longer. */
template <typename T> static T shift_right(T a, uint32_t by) {
    return by < BITS<T> ? a >> by : a >> (BITS<T> - 1) >> 1;
}

template <typename T> static void add_moves(Operations &operations, const string &type) {
    DEFINE("mov" + type, 1, T, T, a);
    DEFINE("selp" + type, 3, T, T, word(3) ? a : b);
    DEFINE("setp.eq" + type, 2, bool, T, a == b);
    DEFINE("setp.ne" + type, 2, bool, T, a<b || a> b); /* false for a NaN */
}

template <typename T> static void add_numbers(Operations &operations, const string &type) {
    add_moves<T>(operations, type);
    DEFINE("add" + type, 2, T, T, a + b);
    DEFINE("sub" + type, 2, T, T, a - b);
    DEFINE("neg" + type, 1, T, T, -a);
    DEFINE("setp.lt" + type, 2, bool, T, a < b);
    DEFINE("setp.le" + type, 2, bool, T, a <= b);
    DEFINE("setp.gt" + type, 2, bool, T, a > b);
    DEFINE("setp.ge" + type, 2, bool, T, a >= b);
}

template <typename T> static void add_bits(Operations &operations, const string &type) {
    add_moves<T>(operations, type);
    DEFINE("and" + type, 2, T, T, (a & b));
    DEFINE("or" + type, 2, T, T, a | b);
    DEFINE("xor" + type, 2, T, T, a ^ b);
    DEFINE("not" + type, 1, T, T, ~a);
    DEFINE("shl" + type, 2, T, T, (uint32_t)word(2) < BITS<T> ? a << (uint32_t)word(2) : 0);
    DEFINE("shr" + type, 2, T, T, shift_right(a, word(2)));
}

template <typename T> static void add_integers(Operations &operations, const string &type) {
    add_numbers<T>(operations, type);
    DEFINE("mul.lo" + type, 2, T, T, (a * b));
    DEFINE("mul.hi" + type, 2, T, T, high_half(a, b));
    DEFINE("mad.lo" + type, 3, T, T, (a * b) + c);
    DEFINE("div" + type, 2, T, T, a / divisor(b));
    DEFINE("rem" + type, 2, T, T, a % divisor(b));
    DEFINE("min" + type, 2, T, T, std::min(a, b));
    DEFINE("max" + type, 2, T, T, std::max(a, b));
    DEFINE("shr" + type, 2, T, T, shift_right(a, word(2)));
    if constexpr (std::is_signed_v<T>) DEFINE("abs" + type, 1, T, T, a < 0 ? -a : a);
    if constexpr (sizeof(T) < 8) {
        DEFINE("mul.wide" + type, 2, Wide<T>, T, (Wide<T>)a * b);
        DEFINE("mad.wide" + type, 3, Wide<T>, T, (Wide<T>)a * b + value_of<Wide<T>>(word(3)));
    }
}

template <typename T> static void add_conversions(Operations &operations, const string &from) {
    DEFINE("cvt.u16" + from, 1, uint16_t, T, a);
    DEFINE("cvt.s16" + from, 1, int16_t, T, a);
    DEFINE("cvt.u32" + from, 1, uint32_t, T, a);
    DEFINE("cvt.s32" + from, 1, int32_t, T, a);
    DEFINE("cvt.u64" + from, 1, uint64_t, T, a);
    DEFINE("cvt.s64" + from, 1, int64_t, T, a);
    DEFINE("cvt.rn.f32" + from, 1, float, T, a);
    DEFINE("cvt.rn.f64" + from, 1, double, T, a);
}

template <typename T> static void add_reals(Operations &operations, const string &type) {
    add_numbers<T>(operations, type);
    DEFINE("mul" + type, 2, T, T, (a * b));
    for (const char *name : {"add", "sub", "mul"}) /* ".rn" only forbids ptxas to fuse them */
        operations[name + (".rn" + type)] = operations[name + type];
    DEFINE("fma.rn" + type, 3, T, T, std::fma(a, b, c));
    DEFINE("div.rn" + type, 2, T, T, a / b);
    DEFINE("rcp.rn" + type, 1, T, T, 1 / a);
    DEFINE("sqrt.rn" + type, 1, T, T, std::sqrt(a));
    DEFINE("abs" + type, 1, T, T, std::fabs(a));
    DEFINE("min" + type, 2, T, T, std::fmin(a, b));
    DEFINE("max" + type, 2, T, T, std::fmax(a, b));
    /* These hold if an input is a NaN. */
    DEFINE("setp.equ" + type, 2, bool, T, !(a < b || a > b));
    DEFINE("setp.neu" + type, 2, bool, T, a != b);
    DEFINE("setp.ltu" + type, 2, bool, T, !(a >= b));
    DEFINE("setp.leu" + type, 2, bool, T, !(a > b));
    DEFINE("setp.gtu" + type, 2, bool, T, !(a <= b));
    DEFINE("setp.geu" + type, 2, bool, T, !(a < b));
}

template <typename Signed> static void add_width(Operations &operations) {
    using Unsigned = std::make_unsigned_t<Signed>;
    string bits = std::to_string(BITS<Signed>);
    add_conversions<Signed>(operations, ".s" + bits);
    add_conversions<Unsigned>(operations, ".u" + bits);
    if constexpr (sizeof(Signed) > 1) {
        add_bits<Unsigned>(operations, ".b" + bits);
        add_integers<Signed>(operations, ".s" + bits);
        add_integers<Unsigned>(operations, ".u" + bits);
    }
}

void ptx::add_arithmetic(Operations &operations) {
    add_width<int8_t>(operations);
    add_width<int16_t>(operations);
    add_width<int32_t>(operations);
    add_width<int64_t>(operations);
    add_reals<float>(operations, ".f32");
    add_reals<double>(operations, ".f64");
    DEFINE("cvt.f64.f32", 1, double, float, a);
    DEFINE("cvt.rn.f32.f64", 1, float, double, a);
    DEFINE("mov.pred", 1, bool, bool, a);
    DEFINE("not.pred", 1, bool, bool, !a);
    DEFINE("and.pred", 2, bool, bool, (a && b));
    DEFINE("or.pred", 2, bool, bool, a || b);
    DEFINE("xor.pred", 2, bool, bool, a != b);
    DEFINE("cvta.to.global.u64", 1, Word, Word, a);
}
