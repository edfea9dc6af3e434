/* Runs a kernel: block after block in random order, and in a block one fiber per thread, from
 * barrier to barrier, again in random order. */
#include <algorithm>
#include <array>
#include <boost/context/fiber.hpp>
#include <map>
#include <numeric>
#include <vector>

#include "emulator.h"

using namespace emulator;
using boost::context::fiber;

constexpr size_t STACK_BYTES = 64 << 10, DEFAULT_SHARED_BYTES = 48 << 10, ARGUMENT_BYTES = 32764;

alignas(16) unsigned char shared_memory[MOST_SHARED_BYTES];
Index gridDim;
Running emulator::running;

static unsigned block;
static std::array<char, MOST_THREADS * STACK_BYTES> stacks;
static std::map<const void *, size_t> shared_allowance;

static struct Thread {
    fiber own, scheduler;
    int barriers_met;
} threads[MOST_THREADS];

struct ThreadStack {
    int thread;
    boost::context::stack_context allocate() const {
        boost::context::stack_context stack;
        stack.size = STACK_BYTES - 64 * (thread % 64); /* spreads the stacks over the cache */
        stack.sp = stacks.data() + thread * STACK_BYTES + stack.size;
        return stack;
    }
    void deallocate(boost::context::stack_context &) const {}
};

Index emulator::thread_index() {
    return {(unsigned)running.thread};
}

Index emulator::block_index() {
    return {block};
}

void emulator::barrier() {
    static const long dropped = setting("DROP_BARRIER", 0);
    Thread &thread = threads[running.thread];
    if (++thread.barriers_met == dropped) return;
    thread.scheduler = std::move(thread.scheduler).resume();
}

template <typename Number> static std::vector<Number> shuffled(Number count) {
    std::vector<Number> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random_source());
    return order;
}

/* Returns whether the threads now wait at a barrier. */
static bool run_interval(int count) {
    running.interval++;
    int waiting = 0;
    for (int t : shuffled(count)) {
        running.thread = t;
        running.active = true;
        threads[t].own = std::move(threads[t].own).resume();
        running.active = false;
        waiting += (bool)threads[t].own;
    }
    count_interval();
    bool together = std::all_of(threads, threads + count, [](const Thread &thread) {
        return thread.barriers_met == threads[0].barriers_met;
    });
    if (!together || (waiting && waiting < count))
        violation("not all threads of a block reach a barrier");
    return waiting;
}

static void run_block(int count, const std::function<void()> &kernel) {
    std::memset(shared_memory, NAN_BYTE, running.shared_bytes);
    for (int t = 0; t < count; t++) {
        threads[t].barriers_met = 0;
        threads[t].own = fiber(std::allocator_arg, ThreadStack{t}, [t, &kernel](fiber &&scheduler) {
            threads[t].scheduler = std::move(scheduler);
            kernel();
            return std::move(threads[t].scheduler);
        });
    }
    while (run_interval(count)) {
    }
}

cudaError_t emulator::allow_shared_memory(const void *kernel, int bytes) {
    count_call("cudaFuncSetAttribute");
    if (bytes > MOST_SHARED_BYTES) return cudaErrorInvalidValue;
    if (!drops("opt-in")) shared_allowance[kernel] = bytes;
    return cudaSuccess;
}

cudaError_t emulator::launch(const cudaLaunchConfig_t &config, const void *kernel, Invoker invoke,
                             const void *argument, size_t argument_bytes) {
    dim3 grid = config.gridDim, size = config.blockDim;
    if (grid.y != 1 || grid.z != 1 || size.y != 1 || size.z != 1)
        violation("only one-dimensional launches are emulated");
    if (grid.x < 1 || grid.x > INT32_MAX || size.x < 1 || size.x > MOST_THREADS)
        return cudaErrorInvalidConfiguration;
    if (config.dynamicSmemBytes > std::max(DEFAULT_SHARED_BYTES, shared_allowance[kernel]) ||
        argument_bytes > ARGUMENT_BYTES)
        return cudaErrorInvalidValue;

    std::vector<char> copy((const char *)argument, (const char *)argument + argument_bytes);
    return enqueue(config.stream, [=, counts = count_launch(kernel, config)] {
        static long until_fault = setting("FAULT", 0);
        if (--until_fault == 0) break_device();
        gridDim = {grid.x};
        running.shared_bytes = config.dynamicSmemBytes;
        running.stacks = (uintptr_t)stacks.data();
        running.stacks_end = running.stacks + stacks.size();
        running.argument = (uintptr_t)copy.data();
        running.argument_end = running.argument + copy.size();
        count_into(counts);
        for (unsigned next : shuffled(grid.x)) {
            block = next;
            run_block((int)size.x, [&] { invoke(kernel, copy.data()); });
        }
        return true;
    });
}
