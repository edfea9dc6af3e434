/* What the emulator's parts share. docs/gpu.md lists its rules and its environment variables. */
#ifndef EMULATOR_EMULATOR_H
#define EMULATOR_EMULATOR_H

#include <cstdint>
#include <functional>
#include <random>
#include <string>

#include "cuda_runtime.h"

namespace emulator {

constexpr int WARP = 32, MOST_THREADS = 1024, MOST_SHARED_BYTES = 163 << 10;
constexpr unsigned char NAN_BYTE = 0xff; /* four or eight of them are a NaN */

/* devices.cpp */
[[noreturn]] void violation(const std::string &what);
std::string setting(const char *name);          /* BIHARM_EMULATOR_<name>, or "" */
long setting(const char *name, long otherwise); /* the same as a number */
bool drops(const std::string &call);            /* whether this run acts as if it were not there */
std::mt19937 &random_source();
int current_device();
void break_device(); /* as a kernel's fault does: all later calls fail */
cudaError_t device_state();

/* memory.cpp */
bool is_device_address(const void *address);
bool is_allocated(const void *address, size_t bytes);
size_t device_offset(const void *address);
constexpr size_t DEVICE_ADDRESSES = size_t{16} << 30;

/* Device memory can be touched only while one of these exists. */
struct DeviceAccess {
    DeviceAccess();
    ~DeviceAccess();
};

/* streams.cpp. The work is called until it returns true. Each launch of a graph runs a fresh copy.
 */
cudaError_t enqueue(cudaStream_t stream, std::function<bool()> work);
void drain(cudaStream_t stream);
void drain_all();

/* graphs.cpp */
bool is_capturing(cudaStream_t stream);
cudaError_t refuse_in_capture(); /* for a call that no capture allows; else cudaSuccess */

/* calls.cpp. How often a wait polls depends on timing, so two things are left out: a query that
 * finds its stream busy, which is a poll without a name, and any poll that follows another. */
void count_call(const char *name);
void count_poll(const char *name = nullptr);

/* blocks.cpp */
struct Running {
    bool active;
    int thread;
    uint64_t interval; /* counts the stretches between barriers, over all blocks */
    size_t shared_bytes;
    uintptr_t stacks, stacks_end, argument, argument_end;
};
extern Running running;

/* counts.cpp. All do nothing unless counts were asked for. */
struct Counts;
Counts *count_launch(const void *kernel, const cudaLaunchConfig_t &config);
void count_host_wait();
void count_into(Counts *counts);
void count_access(const void *site, bool shared, size_t offset, size_t bytes, bool write);
void count_interval();

} // namespace emulator

#endif
