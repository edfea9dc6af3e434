/* Checks every load and store of a kernel. The .cu files are compiled with -fsanitize=thread, and
 * this file takes the place of that sanitizer's library. */
#include "accesses.h"

#include "emulator.h"

using namespace emulator;

/* Who has used a word of shared memory since the last barrier. */
struct Use {
    uint64_t interval;
    int writer, reader;
};

constexpr int NOBODY = -1, SEVERAL = -2;

static void check_for_race(size_t word, bool write) {
    static Use uses[MOST_SHARED_BYTES / 4];
    Use &use = uses[word];
    int me = running.thread;
    if (use.interval != running.interval) use = {running.interval, NOBODY, NOBODY};
    if ((use.writer != NOBODY && use.writer != me) ||
        (write && use.reader != NOBODY && use.reader != me))
        violation("two threads race on shared memory: a barrier is missing");
    if (write)
        use.writer = me;
    else
        use.reader = use.reader == NOBODY || use.reader == me ? me : SEVERAL;
}

void emulator::check_memory(const void *site, const void *address, size_t bytes, bool write) {
    size_t in_shared = (uintptr_t)address - (uintptr_t)shared_memory;
    if (bytes <= 8 && (uintptr_t)address % bytes) violation("a kernel's access is misaligned");
    if (in_shared < MOST_SHARED_BYTES) {
        if (in_shared + bytes > running.shared_bytes)
            violation("an access to shared memory is out of bounds");
        for (size_t word = in_shared / 4; word < (in_shared + bytes + 3) / 4; word++)
            check_for_race(word, write);
        count_access(site, true, in_shared, bytes, write);
    } else if (is_allocated(address, bytes)) {
        count_access(site, false, device_offset(address), bytes, write);
    } else {
        violation(is_device_address(address) ? "an access to device memory is out of bounds"
                                             : "a kernel touched host memory");
    }
}

static inline void check(const void *site, const void *address, size_t bytes, bool write) {
    auto at = (uintptr_t)address;
    if ((at >= running.stacks && at < running.stacks_end) || !running.active) return;
    if (!write && ((at >= running.argument && at < running.argument_end) || address == &gridDim))
        return;
    check_memory(site, address, bytes, write);
}

#define HOOK(name, bytes, write)                                                                   \
    void name(const void *address) {                                                               \
        check(__builtin_return_address(0), address, bytes, write);                                 \
    }
#define HOOKS(bytes)                                                                               \
    HOOK(__tsan_read##bytes, bytes, false)                                                         \
    HOOK(__tsan_write##bytes, bytes, true)                                                         \
    HOOK(__tsan_unaligned_read##bytes, bytes, false)                                               \
    HOOK(__tsan_unaligned_write##bytes, bytes, true)

extern "C" {
HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)
HOOKS(16)

void __tsan_read_range(const void *address, size_t bytes) {
    check(__builtin_return_address(0), address, bytes, false);
}

void __tsan_write_range(const void *address, size_t bytes) {
    check(__builtin_return_address(0), address, bytes, true);
}

void __tsan_init() {}
}
