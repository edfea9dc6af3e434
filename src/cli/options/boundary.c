#include "cli/options/boundary.h"

#include "io/failure.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *const faces[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static bh_status read_kind(const char *word, bh_boundary *kind, bh_error *error) {
    static const struct {
        const char *word;
        bh_boundary kind;
    } kinds[] = {{"clamped", BH_CLAMPED},           {"supported", BH_SUPPORTED},
                 {"simplysupported", BH_SUPPORTED}, {"free", BH_FREE},
                 {"symmetric", BH_SYMMETRIC},       {"periodic", BH_PERIODIC}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        *kind = kinds[i].kind;
        if (strcmp(word, kinds[i].word) == 0) return BH_OK;
    }
    return fail(
        error, BH_BAD_INPUT,
        "--boundary: a face is clamped, supported, free, symmetric or periodic, not '%.200s'",
        word);
}

/* An entry without a face's name is for all that no entry names. */
static bh_status read_entry(char *entry, bool named[7], bh_options *options, bh_error *error) {
    const char *name = strchr(entry, '=') ? strsep(&entry, "=") : NULL;
    bh_boundary kind;
    TRY(read_kind(entry, &kind, error));
    int face = name ? 0 : 6;
    while (name && face < 2 * options->dim && strcmp(name, faces[face]) != 0) face++;
    if (name && face == 2 * options->dim)
        return fail(error, BH_BAD_INPUT,
                    "--boundary: '%.200s' is no face of a %dD box; use xmin, xmax, ymin, ymax%s",
                    name, options->dim, options->dim == 3 ? ", zmin, zmax" : "");
    if (named[face])
        return fail(error, BH_BAD_INPUT, "--boundary sets %s twice; keep one",
                    name ? name : "the default");
    named[face] = true;
    for (int f = 0; f < 6; f++)
        if (f == face || (!name && !named[f])) options->boundary[f / 2][f % 2] = kind;
    return BH_OK;
}

bh_status boundary_parse(const char *text, bh_options *options, bh_error *error) {
    char *letters = allocate_or_abort(strlen(text) + 1), *rest = letters;
    for (; *text; text++)
        if (!strchr(" -_", *text)) *rest++ = (char)tolower((unsigned char)*text);
    *rest = '\0';
    rest = letters;
    bool named[7] = {false};
    bh_status status = BH_OK;
    while (rest && status == BH_OK) status = read_entry(strsep(&rest, ","), named, options, error);
    free(letters);
    return status;
}

bool boundary_has(const bh_options *options, bh_boundary kind) {
    for (int face = 0; face < 2 * options->dim; face++)
        if (options->boundary[face / 2][face % 2] == kind) return true;
    return false;
}
