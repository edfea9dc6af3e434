#include "io/xdmf.h"

#include "io/failure.h"
#include "io/moments.h"
#include "io/same_file.h"
#include "io/shear.h"
#include "io/staged_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void xdmf_name(const char *h5_name, char name[PATH_MAX]) {
    const char *dot = strrchr(h5_name, '.');
    const bool replace =
        dot && (!strcmp(dot, ".h5") || !strcmp(dot, ".hdf5") || !strcmp(dot, ".hdf"));
    snprintf(name, PATH_MAX, "%.*s.xdmf",
             (int)(replace ? (size_t)(dot - h5_name) : strlen(h5_name)), h5_name);
}

bh_status xdmf_check(MPI_Comm comm, const char *h5_name, bh_error *error) {
    char name[PATH_MAX];
    xdmf_name(h5_name, name);
    staged_file file;
    TRY(staged_file_open(&file, comm, name, 0, error));
    staged_file_discard(&file);
    return BH_OK;
}

static bh_status write_text(MPI_Comm comm, const char *h5_name, const char *text, bh_error *error) {
    char name[PATH_MAX];
    xdmf_name(h5_name, name);
    staged_file file;
    TRY(staged_file_open(&file, comm, name, (int64_t)strlen(text), error));
    const bh_status status = staged_file_write(&file, text, strlen(text), error);
    if (status == BH_OK) return staged_file_commit(&file, error);
    staged_file_discard(&file);
    return status;
}

static bh_status write_file(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                            int shapes, bh_error *error) {
    char *text = xdmf_compose(h5_name, content, shapes);
    bh_status status = agree(
        comm, text ? BH_OK : fail(error, BH_OUT_OF_MEMORY, "out of memory; free some"), error);
    if (text && status == BH_OK) status = write_text(comm, h5_name, text, error);
    free(text);
    return status;
}

/* NULL for what cannot be ours. The caller frees the text. */
static char *read_text(const char *name) {
    enum { MOST_BYTES = 2048 * (BH_MOST_MODES + 5) }; /* each array has the name, escaped */
    struct stat about;
    if (stat(name, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size > MOST_BYTES)
        return NULL;
    FILE *stream = fopen(name, "r");
    if (!stream) return NULL;
    char *text = malloc(about.st_size + 1);
    if (text) text[fread(text, 1, about.st_size, stream)] = '\0';
    fclose(stream);
    return text;
}

static bool describes(const char *text, const char *h5_name, const xdmf_content *content,
                      int shapes) {
    char *expected = xdmf_compose(h5_name, content, shapes);
    const bool same = expected && strcmp(text, expected) == 0;
    free(expected);
    return same;
}

/* A file is ours only if it is, to the byte, what we would write for its mesh and fields. */
static bool is_own(const char *text, const char *h5_name) {
    char *extent = strstr(text, "Dimensions=\"");
    if (!extent) return false;
    extent = strchr(extent, '"') + 1;
    xdmf_content content = {.with_moments = strstr(text, moment_paths[0]) != NULL,
                            .with_shear = strstr(text, shear_paths[0]) != NULL,
                            .with_openings = strstr(text, HIDDEN_PATH) != NULL};
    for (int axis = 2; axis >= 0; axis--) content.nodes[axis] = strtoll(extent, &extent, 10);
    int shapes = 0;
    for (const char *at = text; (at = strstr(at, SHAPE_PREFIX)); at++) shapes++;
    return describes(text, h5_name, &content, shapes);
}

static bh_status remove_if_stale(const char *h5_name, const xdmf_content *content, int shapes,
                                 bh_error *error) {
    char name[PATH_MAX], target[PATH_MAX];
    xdmf_name(h5_name, name);
    char *text = read_text(name);
    const bool stale =
        text && is_own(text, h5_name) && !(content && describes(text, h5_name, content, shapes));
    free(text);
    if (!stale) return BH_OK;
    if (follow_links(name, target) && (unlink(target) == 0 || errno == ENOENT)) return BH_OK;
    return fail(error, BH_FAILED, "cannot remove the outdated '%.600s': %s; remove it by hand",
                name, strerror(errno));
}

/* If the name is a link, the file behind it may have an XDMF file too. */
static bh_status remove_stale(const char *h5_name, const xdmf_content *content, int shapes,
                              bh_error *error) {
    char target[PATH_MAX];
    TRY(remove_if_stale(h5_name, content, shapes, error));
    return follow_links(h5_name, target) ? remove_if_stale(target, content, shapes, error) : BH_OK;
}

bh_status xdmf_update_shapes(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                             int shapes, bh_error *error) {
    if (content) TRY(write_file(comm, h5_name, content, shapes, error));
    int rank;
    MPI_Comm_rank(comm, &rank);
    return agree(comm, rank == 0 ? remove_stale(h5_name, content, shapes, error) : BH_OK, error);
}

bh_status xdmf_update(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                      bh_error *error) {
    return xdmf_update_shapes(comm, h5_name, content, 0, error);
}
