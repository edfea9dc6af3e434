/* The part of the CUDA runtime that nvcc's objects call: they register their device code before
 * main(), and launch it by the address of a host function. The emulator supplies the rest. */
#include <fstream>
#include <optional>

#include "emulator.h"
#include "ptx.h"

using namespace ptx;

/* As in the toolkit's fatbinary_section.h. The device code follows the header. */
struct FatBinary {
    int magic, version;
    struct Header {
        uint32_t magic;
        uint16_t version, header_bytes;
        uint64_t bytes;
    } const *header;
};

struct Entry {
    std::string_view module;
    std::string name;
    std::optional<Kernel> kernel; /* from its first launch on */
};

/* Appends a line of entry, opcode and count for all that was executed. Ranks may share the file. */
struct Entries : std::map<const void *, Entry> {
    ~Entries() {
        std::ofstream file(emulator::setting("OPCODES"), std::ios::app);
        for (const auto &[function, entry] : *this) {
            if (!entry.kernel) continue;
            std::map<std::string, uint64_t> counts;
            for (size_t n = 0; n < entry.kernel->code.size(); n++)
                counts[entry.kernel->opcodes[n]] += entry.kernel->code[n].executed;
            for (const auto &[opcode, count] : counts)
                if (count)
                    file << entry.name << ' ' << opcode << ' ' << count << '\n' << std::flush;
        }
    }
};

static Entries &entries() {
    static Entries all;
    return all;
}

static Kernel &kernel_of(const void *function) {
    Entry &entry = entries().at(function);
    if (!entry.kernel) entry.kernel = decode(entry.module, entry.name);
    return *entry.kernel;
}

static void invoke(const void *function, const void *parameter) {
    execute(kernel_of(function), parameter);
}

extern "C" {

const void *__cudaRegisterFatBinary(const FatBinary *binary) {
    return binary->header;
}

void __cudaRegisterFunction(const FatBinary::Header *header, const void *function, char *,
                            const char *name, int, void *, void *, void *, void *, int *) {
    entries()[function] = {{(const char *)header + header->header_bytes, header->bytes}, name, {}};
}

void __cudaRegisterFatBinaryEnd(void *) {}
void __cudaUnregisterFatBinary(void *) {}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t *config, const void *function,
                                void **parameters) {
    const Kernel &kernel = kernel_of(function);
    if (config->blockDim.x > kernel.most_threads) return cudaErrorInvalidValue;
    return emulator::launch(*config, function, invoke, parameters[0], kernel.parameter_bytes);
}

cudaError_t cudaFuncSetAttribute(const void *function, cudaFuncAttribute attribute, int value) {
    if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) return cudaErrorInvalidValue;
    return emulator::allow_shared_memory(function, value);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, const void *function) {
    return entries().count(function) ? cudaSuccess : cudaErrorInvalidValue;
}

/* nvcc's code for the <<< >>> notation refers to these, whether it is used or not. */
#define NOT_EMULATED(name)                                                                         \
    void name() {                                                                                  \
        emulator::violation("kernels are launched by cudaLaunchKernelEx, not by " #name);          \
    }
NOT_EMULATED(__cudaGetKernel)
NOT_EMULATED(__cudaLaunchKernel)
NOT_EMULATED(__cudaPopCallConfiguration)
NOT_EMULATED(cudaLaunchKernel)
}
