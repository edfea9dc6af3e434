/* Lists the host's calls of CUDA and NCCL in a file, a name to a line. */
#include <fstream>

#include "emulator.h"

static std::ofstream file(emulator::setting("CALLS"));
static bool polling;

void emulator::count_call(const char *name) {
    polling = false;
    if (file) file << name << '\n';
}

void emulator::count_poll(const char *name) {
    if (name && !polling) count_call(name);
    polling = true;
}
