#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "backend/traits.h"
#include "base/error.h"
#include "cpu/cpu.h"
#include "cpu/device.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *allocate(Device *device, size_t bytes) {
    (void)device;
    void *memory = NULL;
    bool large = bytes >= HUGE_PAGE;
    if (posix_memalign(&memory, large ? HUGE_PAGE : CACHE_LINE, bytes) != 0) return NULL;
#ifdef MADV_HUGEPAGE
    /* A patch touches hundreds of rows: with small pages, most would miss the TLB. */
    if (large) (void)madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

static void release(Device *device, void *memory) {
    (void)device;
    free(memory);
}

static void close_cpu(Device *device) {
    bh_pool_close(((CpuDevice *)device)->pool);
    free(((CpuDevice *)device)->scratch);
    free(device);
}

static bh_status check(Device *device, bh_error *error) {
    (void)device, (void)error;
    return BH_OK;
}

static void account(Device *device, double *seconds, int level, const char *operation) {
    (void)level, (void)operation;
    CpuDevice *cpu = (CpuDevice *)device;
    double now = omp_get_wtime();
    if (cpu->account) *cpu->account += now - cpu->since;
    cpu->account = seconds;
    cpu->since = now;
}

static Pool *host_threads(Device *device, int *threads) {
    *threads = device->threads;
    return ((CpuDevice *)device)->pool;
}

static const Backend cpu_backend = {
    .name = "cpu",
    .gather_below = CPU_GATHER_BELOW,
    .least_core = 20000, /* each part leaves lanes idle, for every kind of patch */
    .close = close_cpu,
    .check = check,
    .account = account,
    .allocate = allocate,
    .release = release,
    .read = bh_cpu_read,
    .add = bh_cpu_add,
    .add_product = bh_cpu_add_product,
    .host_threads = host_threads,
    .start_read = bh_cpu_read_alone,
    .start_add = bh_cpu_add_alone,
    .zero = bh_cpu_zero,
    .combine = bh_cpu_combine,
    .dots = bh_cpu_dots,
    .update = bh_cpu_update,
    .apply = bh_cpu_apply,
    .smooth = bh_cpu_smooth,
    .multiply = bh_cpu_multiply,
    .clear_openings = bh_cpu_clear_openings,
    .prolongate = bh_cpu_prolongate,
    .restrict_to = bh_cpu_restrict,
    .pack = bh_cpu_pack,
    .unpack = bh_cpu_unpack,
    .multiply_add = bh_cpu_multiply_add,
    .triad = bh_cpu_triad,
};

static void find_processor_name(char *name, size_t size) {
    (void)snprintf(name, size, "unknown processor");
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file) return;
    for (char line[256]; fgets(line, sizeof line, file);) {
        const char *value = strstr(line, ": ");
        if (!value || strncmp(line, "model name", strlen("model name")) != 0) continue;
        (void)snprintf(name, size, "%.*s", (int)strcspn(value + 2, "\n"), value + 2);
        break;
    }
    (void)fclose(file);
}

bh_status bh_cpu_open(bh_simd simd, int threads, Device **device, bh_error *error) {
    const InstructionSet *set = bh_instruction_set(simd);
    if (!set)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "this processor or this build lacks %s; leave simd on auto",
                       simd == BH_SIMD_AVX512 ? "AVX-512" : "AVX2");
    CpuDevice *cpu = malloc(sizeof *cpu);
    /* Only the pages in use are ever touched, and by their own thread. */
    char *scratch = aligned_alloc(CACHE_LINE, (size_t)threads * SCRATCH_BYTES);
    Pool *pool = cpu && scratch ? bh_pool_open(&threads) : NULL;
    if (!pool) {
        free(cpu);
        free(scratch);
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "no memory for %d threads; use fewer, or raise `ulimit -v`", threads);
    }
    *cpu = (CpuDevice){.base = {.backend = &cpu_backend, .simd = set->name, .threads = threads},
                       .set = set,
                       .pool = pool,
                       .scratch = scratch};
    /* A third of a usual last-level cache, or enough to keep many threads from their barriers. */
    cpu->base.tile_bytes = (double)max64(10 << 20, (int64_t)threads << 21);
    find_processor_name(cpu->base.name, sizeof cpu->base.name);
    *device = &cpu->base;
    return BH_OK;
}
