/* libnetcdf, loaded on first use. */
#ifndef IO_GRIDS_NETCDF_LIBRARY_H
#define IO_GRIDS_NETCDF_LIBRARY_H

#include "biharm.h"

#include <limits.h>
#include <stdbool.h>

/* Local. Fills `nc`, or says that this build or this machine has no NetCDF. */
bh_status netcdf_load(bh_error *error);

/* libnetcdf fetches what looks like a URL, so it must only be given this form of a name: absolute,
 * with single slashes. The file must exist; if not, this returns false and sets errno. */
bool netcdf_local_path(const char *name, char path[PATH_MAX]);

#ifdef BIHARM_NETCDF_LIBRARY
#include <netcdf.h>

/* clang-format off */
#define NETCDF_FUNCTIONS(F)                                                                        \
    F(open) F(create) F(close) F(abort) F(sync) F(enddef) F(set_fill) F(strerror)                  \
    F(inq_format) F(inq_grps) F(inq_grpname) F(inq_grp_full_ncid) F(inq_dim) F(inq_nvars)          \
    F(inq_var) F(inq_varid) F(inq_type) F(inq_var_chunking) F(set_var_chunk_cache) F(inq_att)      \
    F(get_att_double) F(get_att_text) F(get_att_string) F(free_string) F(get_vara_double)          \
    F(def_dim) F(def_var) F(def_var_chunking) F(def_var_deflate) F(def_var_fill) F(redef)          \
    F(put_att_text) F(put_att_int) F(put_att_double) F(put_var_double) F(put_vara_double)
/* clang-format on */

/* nc.open is nc_open, and so on. */
typedef struct {
#define NETCDF_MEMBER(name) __typeof__(nc_##name) *name;
    NETCDF_FUNCTIONS(NETCDF_MEMBER)
#undef NETCDF_MEMBER
} netcdf_functions;

extern netcdf_functions nc;
#endif

#endif
