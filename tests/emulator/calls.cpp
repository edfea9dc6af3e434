/* Counts the host's calls of CUDA and NCCL by name, and writes them as JSON at exit. */
#include <fstream>
#include <map>

#include "emulator.h"

using namespace emulator;

static const std::string path = setting("CALLS");
static bool polling;

static struct Calls : std::map<std::string, uint64_t> {
    ~Calls() {
        if (path.empty()) return;
        std::ofstream file(path);
        const char *joint = "{";
        for (const auto &[name, count] : *this) {
            file << joint << '"' << name << "\": " << count;
            joint = ",\n";
        }
        file << (empty() ? "{}\n" : "}\n");
    }
} calls;

void emulator::count_call(const char *name) {
    polling = false;
    if (!path.empty()) calls[name]++;
}

void emulator::count_poll(const char *name) {
    count_call(name && !polling ? name : "polls");
    polling = true;
}
