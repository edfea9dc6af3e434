/* Counts what decides a kernel's speed, per NVTX range and kernel, and writes it as JSON at exit.
 * The n-th accesses that a warp's threads make from one place in the code form one request. */
#include <algorithm>
#include <dlfcn.h>
#include <fstream>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "emulator.h"
#include "nvtx3/nvToolsExt.h"

using namespace emulator;

constexpr size_t SECTOR = 32, BANKS = 32;

struct emulator::Counts {
    uint64_t launches, host_waits, threads, shared_bytes;
    uint64_t shared_accesses,
        shared_passes;          /* an access is a warp's, or for doubles half a warp's */
    uint64_t requests, sectors; /* to global memory */
    uint64_t sectors_read, sectors_written; /* distinct ones in each launch */
};

struct Site {
    bool shared;
    size_t bytes;
    std::vector<size_t> offsets[WARP];
};

static const std::string path = setting("COUNTS");
static std::string range;
static Counts *current;
static std::unordered_map<const void *, Site> sites[MOST_THREADS / WARP];
static std::unordered_set<size_t> touched[2];

static struct Book : std::map<std::pair<std::string, const void *>, Counts> {
    ~Book() {
        if (path.empty()) return;
        std::ofstream file(path);
        const char *joint = "[";
        for (const auto &[key, c] : *this) {
            Dl_info image = {};
            if (key.second) dladdr(key.second, &image);
            file << joint << R"({"range": ")" << key.first << R"(", "address": )"
                 << (uintptr_t)key.second - (uintptr_t)image.dli_fbase;
#define FIELD(name) << ", \"" #name "\": " << c.name
            file FIELD(launches) FIELD(host_waits) FIELD(threads) FIELD(shared_bytes);
            file FIELD(shared_accesses) FIELD(shared_passes) FIELD(requests) FIELD(sectors);
            file FIELD(sectors_read) FIELD(sectors_written) << "}";
            joint = ",\n";
        }
        file << (empty() ? "[]\n" : "]\n");
    }
} book;

int nvtxRangePushA(const char *label) {
    if (!range.empty()) violation("an NVTX range was left open");
    range = label;
    return 0;
}

int nvtxRangePop() {
    if (range.empty()) violation("no NVTX range is open");
    range.clear();
    return 0;
}

Counts *emulator::count_launch(const void *kernel, const cudaLaunchConfig_t &config) {
    count_call("cudaLaunchKernelEx");
    if (path.empty()) return nullptr;
    Counts &counts = book[{range, kernel}];
    counts.launches++;
    counts.threads = config.blockDim.x;
    counts.shared_bytes = config.dynamicSmemBytes;
    return range.empty() ? nullptr : &counts;
}

void emulator::count_host_wait() {
    if (!path.empty()) book[{range, nullptr}].host_waits++;
}

void emulator::count_into(Counts *counts) {
    current = counts;
    for (auto &set : touched) set = {};
    for (auto &warp : sites) warp.clear();
}

void emulator::count_access(const void *site, bool shared, size_t offset, size_t bytes,
                            bool write) {
    if (!current) return;
    Site &entry = sites[running.thread / WARP][site];
    entry.shared = shared;
    entry.bytes = bytes;
    entry.offsets[running.thread % WARP].push_back(offset);
    if (!shared && touched[write].insert(offset / SECTOR).second)
        (write ? current->sectors_written : current->sectors_read)++;
}

/* The distinct units that the n-th accesses of some lanes fall in. */
static std::vector<size_t> units_of(const Site &site, size_t n, size_t first, size_t lanes,
                                    size_t unit) {
    std::vector<size_t> units;
    for (size_t lane = first; lane < first + lanes; lane++)
        if (n < site.offsets[lane].size()) units.push_back(site.offsets[lane][n] / unit);
    std::sort(units.begin(), units.end());
    units.erase(std::unique(units.begin(), units.end()), units.end());
    return units;
}

static void count_request(const Site &site, size_t n) {
    if (!site.shared) {
        current->requests++;
        current->sectors += units_of(site, n, 0, WARP, SECTOR).size();
        return;
    }
    size_t lanes = BANKS * 4 / site.bytes;
    for (size_t first = 0; first < WARP; first += lanes) {
        size_t in_bank[BANKS] = {}, passes = 0;
        for (size_t word : units_of(site, n, first, lanes, site.bytes))
            passes = std::max(passes, ++in_bank[word % lanes]);
        current->shared_accesses += passes > 0;
        current->shared_passes += passes;
    }
}

void emulator::count_interval() {
    if (!current) return;
    for (auto &warp : sites) {
        for (auto &[place, site] : warp) {
            size_t most = 0;
            for (const auto &offsets : site.offsets) most = std::max(most, offsets.size());
            for (size_t n = 0; n < most; n++) count_request(site, n);
            for (auto &offsets : site.offsets) offsets.clear();
        }
    }
}
