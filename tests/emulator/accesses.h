/* The checks on a kernel's memory, for code that executes kernels by other means. */
#ifndef EMULATOR_ACCESSES_H
#define EMULATOR_ACCESSES_H

#include <cstddef>

extern unsigned char shared_memory[];

namespace emulator {

/* Ends the run unless the running thread may make this access. `site` is its place in the code. */
void check_memory(const void *site, const void *address, size_t bytes, bool write);

} // namespace emulator

#endif
