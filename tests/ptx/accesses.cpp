/* The instructions that touch memory or wait for other threads, under the emulator's checks. */
#include "accesses.h"

#include "emulator.h"
#include "ptx.h"

using namespace ptx;
using emulator::running;
using emulator::violation;
using std::string;

enum Space { PARAMETERS, SHARED, GLOBAL };

template <Space space, size_t bytes>
static void *checked(const Instruction &instruction, Word base, bool write) {
    Word address = base + instruction.offset;
    if (address % bytes) violation("a kernel's access is misaligned");
    if constexpr (space == SHARED) {
        if ((uint32_t)address >= running.shared_bytes)
            violation("an access to shared memory is out of bounds");
        address = (Word)shared_memory + (uint32_t)address;
    }
    void *pointer = (void *)address; /* NOLINT(performance-no-int-to-ptr) */
    if constexpr (space != PARAMETERS)
        emulator::check_memory(&instruction, pointer, bytes, write);
    else if (address < running.argument || address > running.argument_end - bytes)
        violation("an access to a kernel's parameters is out of bounds");
    return pointer;
}

template <Space space, typename T, int count>
static void load(const Instruction &instruction, Word *registers) {
    T values[count];
    Word base = registers[instruction.operand[count]];
    std::memcpy(values, checked<space, sizeof values>(instruction, base, false), sizeof values);
    for (int n = 0; n < count; n++) registers[instruction.operand[n]] = word_of(values[n]);
}

template <Space space, typename T, int count>
static void store(const Instruction &instruction, Word *registers) {
    T values[count];
    for (int n = 0; n < count; n++) values[n] = value_of<T>(registers[instruction.operand[1 + n]]);
    Word base = registers[instruction.operand[0]];
    std::memcpy(checked<space, sizeof values>(instruction, base, true), values, sizeof values);
}

/* Threads take turns only at barriers. */
template <typename T> static void add_atomically(const Instruction &instruction, Word *registers) {
    Word base = registers[instruction.operand[1]];
    T *sum = (T *)checked<GLOBAL, sizeof(T)>(instruction, base, true), before = *sum;
    *sum += value_of<T>(registers[instruction.operand[2]]);
    registers[instruction.operand[0]] = word_of(before);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type of an Action */
static void wait_for_block(const Instruction &instruction, Word *registers) {
    if (registers[instruction.operand[0]] != 0) violation("only barrier 0 is emulated");
    emulator::barrier();
}

template <typename T, int count>
static void add_vector(Operations &operations, const string &type) {
    operations["ld.param" + type] = {load<PARAMETERS, T, count>, count + 1};
    operations["ld.shared" + type] = {load<SHARED, T, count>, count + 1};
    operations["st.shared" + type] = {store<SHARED, T, count>, count + 1};
    operations["ld.global" + type] = {load<GLOBAL, T, count>, count + 1};
    operations["ld.global.nc" + type] = {load<GLOBAL, T, count>, count + 1};
    operations["st.global" + type] = {store<GLOBAL, T, count>, count + 1};
}

template <typename T>
static void add_types(Operations &operations, std::initializer_list<const char *> types) {
    for (string type : types) {
        add_vector<T, 1>(operations, type);
        add_vector<T, 2>(operations, ".v2" + type);
        if constexpr (sizeof(T) < 8) add_vector<T, 4>(operations, ".v4" + type);
    }
}

void ptx::add_accesses(Operations &operations) {
    add_types<int8_t>(operations, {".s8"});
    add_types<int16_t>(operations, {".s16"});
    add_types<int32_t>(operations, {".s32"});
    add_types<uint8_t>(operations, {".u8", ".b8"});
    add_types<uint16_t>(operations, {".u16", ".b16"});
    add_types<uint32_t>(operations, {".u32", ".b32", ".f32"});
    add_types<uint64_t>(operations, {".u64", ".b64", ".f64", ".s64"});
    operations["atom.global.add.f32"] = {add_atomically<float>, 3};
    operations["atom.global.add.f64"] = {add_atomically<double>, 3};
    operations["bar.sync"] = {wait_for_block, 1};
}
