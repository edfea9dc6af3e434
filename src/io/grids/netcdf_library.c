#include "io/grids/netcdf_library.h"

#include "io/failure.h"

#include <stdlib.h>

bool netcdf_local_path(const char *name, char path[PATH_MAX]) {
    return realpath(name, path) != NULL;
}

#ifdef BIHARM_NETCDF_LIBRARY
#include <dlfcn.h>
#include <string.h>

netcdf_functions nc;

static bool find_functions(void *library) {
    static const struct {
        const char *name;
        void *member;
    } functions[] = {
#define ENTRY(name) {"nc_" #name, &nc.name},
        NETCDF_FUNCTIONS(ENTRY)
#undef ENTRY
    };
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        void *address = dlsym(library, functions[i].name);
        if (!address) return false;
        memcpy(functions[i].member, &address, sizeof address);
    }
    return true;
}

bh_status netcdf_load(bh_error *error) {
    static bool loaded;
    if (loaded) return BH_OK;
    /* Local, since it may bring a serial HDF5 beside our parallel one. */
    const int mode = RTLD_LAZY | RTLD_LOCAL;
    void *library = dlopen(BIHARM_NETCDF_LIBRARY, mode);
    if (!library) library = dlopen(strrchr(BIHARM_NETCDF_LIBRARY, '/') + 1, mode);
    loaded = library && find_functions(library);
    if (loaded) return BH_OK;
    return fail(error, BH_FAILED, "cannot load NetCDF: %.600s; install it, or load its module",
                dlerror());
}
#else
bh_status netcdf_load(bh_error *error) {
    return fail(error, BH_BAD_INPUT,
                "this biharm was built without NetCDF; install libnetcdf-dev or load its module "
                "and build again, or use another format, such as .npy");
}
#endif
