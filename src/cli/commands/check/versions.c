/* The versions that a report of a fault needs. The GPU's libraries are asked by name, so that the
 * answer is that of the copy in use, and the program needs none of their headers. */
#include "cli/commands/check/check.h"

#include <dlfcn.h>
#include <string.h>

static json_t *mpi_version(void) {
    char text[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length;
    MPI_Get_library_version(text, &length);
    text[strcspn(text, ",\n")] = '\0';
    for (char *tab = text; (tab = strchr(tab, '\t'));) *tab = ' ';
    return json_text(text);
}

/* 0 unless the library is loaded already and its function succeeds. */
static int ask_library(const char *file, const char *function) {
    void *library = dlopen(file, RTLD_LAZY | RTLD_NOLOAD);
    if (!library) return 0;
    int (*get_version)(int *), version = 0;
    *(void **)&get_version = dlsym(library, function);
    if (!get_version || get_version(&version) != 0) version = 0;
    dlclose(library);
    return version;
}

static void add_gpu_versions(json_t *versions) {
#ifdef CUDA_TOOLKIT
    json_object_set_new(versions, "cuda_toolkit", json_text(CUDA_TOOLKIT));
#endif
    const int driver = ask_library("libcuda.so.1", "cuDriverGetVersion"),
              nccl = ask_library("libnccl.so.2", "ncclGetVersion");
    if (driver)
        json_object_set_new(versions, "cuda_driver",
                            json_sprintf("%d.%d", driver / 1000, driver % 1000 / 10));
    const int major = nccl < 10000 ? 1000 : 10000; /* the code gained a digit with NCCL 2.9 */
    if (nccl)
        json_object_set_new(versions, "nccl",
                            json_sprintf("%d.%d.%d", nccl / major, nccl % major / 100, nccl % 100));
}

json_t *list_versions(platform where) {
#if defined __GNUC__ && !defined __clang__
    const char *compiler = "GCC " __VERSION__;
#else
    const char *compiler = __VERSION__;
#endif
    json_t *versions = json_pack("{s:s, s:o, s:o}", "biharm", bh_version(), "compiler",
                                 json_text(compiler), "mpi", mpi_version());
    if (where != ON_EMULATOR) add_gpu_versions(versions);
    return versions;
}
