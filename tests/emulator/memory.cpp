/* Device memory is one range of addresses, which is protected while host code runs. */
#include <csignal>
#include <cstdlib>
#include <map>
#include <sys/mman.h>
#include <unistd.h>
#include <vector>

#include "emulator.h"

namespace emulator {

constexpr size_t GRANULE = 256, PAGE = 4096;

static char *arena;
static uint16_t *valid_bytes; /* per granule */
static size_t top, in_use;
static int accessors;
static std::map<char *, size_t> allocations, pinned;

static void on_fault(int signal, siginfo_t *info, void *) {
    if (is_device_address(info->si_addr)) violation("host code touched device memory");
    std::signal(signal, SIG_DFL);
}

static void *map_range(size_t bytes, int protection) {
    void *range =
        mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (range == MAP_FAILED) violation("cannot reserve addresses for device memory");
    return range;
}

static void start() {
    arena = (char *)map_range(DEVICE_ADDRESSES, PROT_NONE);
    valid_bytes = (uint16_t *)map_range(DEVICE_ADDRESSES / GRANULE * 2, PROT_READ | PROT_WRITE);
    struct sigaction action = {};
    action.sa_sigaction = on_fault;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &action, nullptr);
    std::atexit([] {
        if (!allocations.empty() || !pinned.empty()) violation("device or pinned memory leaked");
    });
}

DeviceAccess::DeviceAccess() {
    if (accessors++ == 0 && top) mprotect(arena, top, PROT_READ | PROT_WRITE);
}

DeviceAccess::~DeviceAccess() {
    if (--accessors == 0 && top) mprotect(arena, top, PROT_NONE);
}

size_t device_offset(const void *address) {
    return (uintptr_t)address - (uintptr_t)arena;
}

bool is_device_address(const void *address) {
    return arena && device_offset(address) < DEVICE_ADDRESSES;
}

bool is_allocated(const void *address, size_t bytes) {
    if (!is_device_address(address)) return false;
    size_t first = device_offset(address), last = first + bytes - 1;
    for (size_t granule = first / GRANULE; granule < last / GRANULE; granule++)
        if (valid_bytes[granule] < GRANULE) return false;
    return last % GRANULE < valid_bytes[last / GRANULE];
}

static void mark(const char *memory, size_t bytes, bool valid) {
    for (size_t done = 0; done < bytes; done += GRANULE)
        valid_bytes[(device_offset(memory) + done) / GRANULE] =
            valid * std::min(GRANULE, bytes - done);
}

static bool is_pinned(const void *address) {
    auto after = pinned.upper_bound((char *)address);
    return after != pinned.begin() && address < std::prev(after)->first + std::prev(after)->second;
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaMalloc(void **memory, size_t bytes) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    if (!arena) start();
    if (device_state() != cudaSuccess) return device_state();
    if (in_use + bytes > (size_t)setting("MEMORY", 4L << 30) ||
        top + bytes + 2 * PAGE > DEVICE_ADDRESSES)
        return cudaErrorMemoryAllocation;
    char *start = arena + top;
    top += (bytes / PAGE + 2) * PAGE; /* with a gap that nothing may touch */
    in_use += allocations[start] = bytes;
    mark(start, bytes, true);
    DeviceAccess access;
    *memory = std::memset(start, NAN_BYTE, bytes);
    return cudaSuccess;
}

cudaError_t cudaFree(void *memory) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    if (!memory) return cudaSuccess;
    auto entry = allocations.find((char *)memory);
    if (entry == allocations.end())
        violation("cudaFree of an address that cudaMalloc did not give");
    drain_all();
    mark(entry->first, entry->second, false);
    madvise(entry->first, entry->second, MADV_DONTNEED);
    in_use -= entry->second;
    allocations.erase(entry);
    auto highest = allocations.rbegin();
    top = allocations.empty() ? 0
                              : device_offset(highest->first) + (highest->second / PAGE + 2) * PAGE;
    return device_state();
}

cudaError_t cudaMallocHost(void **memory, size_t bytes) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    *memory = std::memset(std::malloc(bytes), NAN_BYTE, bytes);
    pinned[(char *)*memory] = bytes;
    return cudaSuccess;
}

cudaError_t cudaFreeHost(void *memory) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    if (!pinned.erase((char *)memory)) violation("cudaFreeHost of memory that is not pinned");
    drain_all();
    std::free(memory);
    return device_state();
}

/* Pageable memory is read during the call. Only pinned memory is read in the stream's order. */
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
    count_call(__func__);
    bool to_device = is_device_address(to), from_device = is_device_address(from);
    if ((to_device && !is_allocated(to, bytes)) || (from_device && !is_allocated(from, bytes)))
        violation("a copy is out of bounds");
    if (kind != cudaMemcpyDefault &&
        (to_device == from_device || to_device != (kind == cudaMemcpyHostToDevice)))
        violation("a copy's direction does not match its addresses");
    bool pageable = (!from_device && !is_pinned(from)) || (!to_device && !is_pinned(to));
    if (pageable && is_capturing(stream)) return refuse_in_capture();
    std::vector<char> staged;
    if (!from_device && !is_pinned(from))
        staged.assign((const char *)from, (const char *)from + bytes);
    return enqueue(stream, [=] {
        std::memcpy(to, staged.empty() ? from : staged.data(), bytes);
        return true;
    });
}

cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t stream) {
    count_call(__func__);
    if (!is_allocated(memory, bytes)) violation("cudaMemsetAsync is out of bounds");
    return enqueue(stream, [=] {
        std::memset(memory, value, bytes);
        return true;
    });
}
