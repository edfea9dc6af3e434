#include "io/xdmf.h"

#include "io/failure.h"
#include "io/moments.h"
#include "io/same_file.h"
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

static bh_status write_text(MPI_Comm comm, const char *h5_name, bool composed, const char *text,
                            bh_error *error) {
    char name[PATH_MAX];
    xdmf_name(h5_name, name);
    TRY(agree(comm, composed ? BH_OK : fail(error, BH_OUT_OF_MEMORY, "out of memory; free some"),
              error));
    staged_file file;
    TRY(staged_file_open(&file, comm, name, (int64_t)strlen(text), error));
    const bh_status status = staged_file_write(&file, text, strlen(text), error);
    if (status == BH_OK) return staged_file_commit(&file, error);
    staged_file_discard(&file);
    return status;
}

static bh_status write_file(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                            bh_error *error) {
    char text[XDMF_BYTES] = "";
    return write_text(comm, h5_name, xdmf_compose(h5_name, content, text), text, error);
}

/* Copies a solution's text, with its one attribute repeated for each shape. */
static void print_shapes(FILE *xml, const char *text, int shapes) {
    const char *attribute = strstr(text, "      <Attribute");
    const char *type = strstr(attribute, " AttributeType");
    const char *path = strrchr(text, ':') + 1, *closing = strchr(path, '<');
    const char *tail = strstr(closing, "    </Grid>");
    fprintf(xml, "%.*s", (int)(attribute - text), text);
    for (int n = 1; n <= shapes; n++)
        fprintf(xml, "      <Attribute Name=\"shape_%d\"%.*s" SHAPE_PATH "%.*s", n,
                (int)(path - type), type, n, (int)(tail - closing), closing);
    fputs(tail, xml);
}

bh_status xdmf_write_shapes(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                            int shapes, bh_error *error) {
    char of_solution[XDMF_BYTES] = "", *text = NULL;
    size_t length;
    FILE *xml = xdmf_compose(h5_name, content, of_solution) ? open_memstream(&text, &length) : NULL;
    if (xml) print_shapes(xml, of_solution, shapes);
    const bool composed = xml && fclose(xml) == 0 && text;
    const bh_status status = write_text(comm, h5_name, composed, composed ? text : "", error);
    free(text);
    return status;
}

/* A file is ours only if it is, to the byte, what we would write for its mesh. */
static bool read_own(const char *name, const char *h5_name, char text[XDMF_BYTES]) {
    struct stat about;
    FILE *stream = stat(name, &about) == 0 && S_ISREG(about.st_mode) ? fopen(name, "r") : NULL;
    if (!stream) return false;
    text[fread(text, 1, XDMF_BYTES - 1, stream)] = '\0';
    fclose(stream);
    char *shape = strstr(text, "Dimensions=\""), expected[XDMF_BYTES];
    if (!shape) return false;
    shape = strchr(shape, '"') + 1;
    xdmf_content content = {.with_moments = strstr(text, moment_paths[0]) != NULL};
    for (int axis = 2; axis >= 0; axis--) content.nodes[axis] = strtoll(shape, &shape, 10);
    return xdmf_compose(h5_name, &content, expected) && strcmp(text, expected) == 0;
}

static bh_status remove_if_stale(const char *h5_name, const xdmf_content *content,
                                 bh_error *error) {
    char name[PATH_MAX], target[PATH_MAX], found[XDMF_BYTES], current[XDMF_BYTES];
    xdmf_name(h5_name, name);
    if (!read_own(name, h5_name, found)) return BH_OK;
    if (content && xdmf_compose(h5_name, content, current) && strcmp(found, current) == 0)
        return BH_OK;
    if (follow_links(name, target) && (unlink(target) == 0 || errno == ENOENT)) return BH_OK;
    return fail(error, BH_FAILED, "cannot remove the outdated '%.600s': %s; remove it by hand",
                name, strerror(errno));
}

/* If the name is a link, the file behind it may have an XDMF file too. */
static bh_status remove_stale(const char *h5_name, const xdmf_content *content, bh_error *error) {
    char target[PATH_MAX];
    TRY(remove_if_stale(h5_name, content, error));
    return follow_links(h5_name, target) ? remove_if_stale(target, content, error) : BH_OK;
}

bh_status xdmf_update(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                      bh_error *error) {
    if (content) TRY(write_file(comm, h5_name, content, error));
    int rank;
    MPI_Comm_rank(comm, &rank);
    return agree(comm, rank == 0 ? remove_stale(h5_name, content, error) : BH_OK, error);
}
