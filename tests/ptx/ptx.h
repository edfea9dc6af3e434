/* An interpreter for the PTX that nvcc makes of the kernels. A kernel is decoded once, and each of
 * the emulator's threads then executes it on registers of its own. */
#ifndef PTX_PTX_H
#define PTX_PTX_H

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ptx {

/* Every register is a word. Constants have registers too, so that all operands are alike. */
using Word = uint64_t;
using Register = uint32_t;
enum : Register { ALWAYS, THREAD, BLOCK, BLOCKS, PARAMETER, FIRST_FREE_REGISTER };

constexpr size_t MOST_OPERANDS = 5;

struct Instruction;
using Action = void (*)(const Instruction &instruction, Word *registers);

struct Instruction {
    Action action; /* none for a jump */
    uint64_t executed;
    int32_t offset;                  /* added to an address, or where a jump goes */
    Register operand[MOST_OPERANDS]; /* in the order of the text, with vectors spelled out */
    Register guard;
    bool negated;
};

struct Kernel {
    size_t parameter_bytes = 0, most_threads = SIZE_MAX;
    Register registers = FIRST_FREE_REGISTER;
    std::vector<std::pair<Register, Word>> constants;
    std::vector<Instruction> code;
    std::vector<std::string> opcodes; /* of each instruction */
};

struct Operation {
    Action action;
    size_t operands;
};

/* By the full opcode, such as "fma.rn.f64". What is not listed is an error. */
using Operations = std::map<std::string, Operation>;
void add_arithmetic(Operations &operations);
void add_accesses(Operations &operations);

Kernel decode(std::string_view module, const std::string &entry);

/* As the emulator's running thread. */
void execute(Kernel &kernel, const void *parameter);

template <typename Value> Value value_of(Word word) {
    if constexpr (std::is_floating_point_v<Value>) {
        auto bits = (std::conditional_t<sizeof(Value) == 4, uint32_t, uint64_t>)word;
        Value value;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    } else {
        return (Value)word;
    }
}

/* An integer is extended by its sign, as a load or a conversion into a wider register needs. */
template <typename Value> Word word_of(Value value) {
    if constexpr (std::is_floating_point_v<Value>) {
        std::conditional_t<sizeof(Value) == 4, uint32_t, uint64_t> bits;
        std::memcpy(&bits, &value, sizeof bits);
        return bits;
    } else {
        return (Word)value;
    }
}

} // namespace ptx

#endif
