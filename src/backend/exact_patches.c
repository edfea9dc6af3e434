#include "backend/exact_patches.h"

#include <stdlib.h>
#include <string.h>

#include "fem/assembly.h"
#include "fem/patch_shapes.h"

/* The distinct shapes, with an open hash table of twice their room. */
typedef struct {
    PatchShape *shape;
    int32_t *slot, count, room;
} Catalogue;

enum { NONE = -1, MOST_SHAPES = 1 << 29 };

static int32_t *slot_of(const Catalogue *known, const PatchShape *shape) {
    uint32_t words[sizeof *shape / sizeof(uint32_t)];
    uint64_t hash = 0, mask = 2 * (uint64_t)known->room - 1;
    memcpy(words, shape, sizeof words);
    for (size_t n = 0; n < sizeof words / sizeof *words; n++)
        hash = (hash + words[n] + (hash >> 29)) * 0x9e3779b97f4a7c15U;
    for (hash >>= 32;; hash++) {
        int32_t *slot = &known->slot[hash & mask];
        if (*slot == NONE || memcmp((const char *)&known->shape[*slot], words, sizeof words) == 0)
            return slot;
    }
}

static bool grow(Catalogue *known) {
    int32_t room = known->room ? 2 * known->room : 64;
    PatchShape *shapes = room <= MOST_SHAPES ? realloc(known->shape, room * sizeof *shapes) : NULL;
    if (!shapes) return false;
    known->shape = shapes;
    free(known->slot);
    known->slot = malloc(2 * (size_t)room * sizeof *known->slot);
    if (!known->slot) return false;
    known->room = room;
    memset(known->slot, NONE, 2 * (size_t)room * sizeof *known->slot);
    for (int32_t n = 0; n < known->count; n++) *slot_of(known, &shapes[n]) = n;
    return true;
}

/* `choice` may be NULL. Returns false if memory is short. */
static bool list_shapes(Assembled level, Box patches, bool all, Catalogue *known, int32_t *choice) {
    if (box_is_empty(patches)) return true;
    for (int64_t y = patches.lo[1]; y < patches.hi[1]; y++) {
        for (int64_t x = patches.lo[0]; x < patches.hi[0]; x++) {
            int32_t chosen = NONE;
            if (all || bh_patch_is_cut(level.weights, level.mesh, x, y)) {
                if (known->count == known->room && !grow(known)) return false;
                PatchShape shape = bh_patch_shape(level.mesh, x, y);
                int32_t *slot = slot_of(known, &shape);
                if (*slot == NONE) known->shape[ *slot = known->count++] = shape;
                chosen = *slot;
            }
            if (choice) *choice++ = chosen;
        }
    }
    return true;
}

static size_t entries_of_inverse(const Mesh *mesh) {
    size_t across = 2 * (size_t)mesh->degree - 1;
    return across * across * across * across;
}

static bool store_inverses(Store *store, Assembled level, const Catalogue *known,
                           Operator *matrix) {
    size_t entries = entries_of_inverse(level.mesh), bytes = entries * matrix->real;
    char *inverses = bh_store_host(store, known->count, bytes);
    double *exact = malloc(entries * sizeof *exact);
    store->exhausted |= !exact;
    bool definite = true;
    for (int32_t n = 0; n < known->count && definite && exact && inverses; n++) {
        definite = bh_invert_shape(level.basis, level.form, level.weights, level.mesh,
                                   &known->shape[n], exact);
        if (matrix->real == FLOAT64) memcpy(inverses + n * bytes, exact, bytes);
        for (size_t i = 0; matrix->real == FLOAT32 && i < entries; i++)
            ((float *)inverses)[n * entries + i] = (float)exact[i];
    }
    free(exact);
    matrix->exact.inverses = bh_store_table(store, inverses, known->count * bytes);
    return definite;
}

bool bh_add_exact_patches(Store *store, Assembled level, Box patches, bool all, Operator *matrix) {
    Catalogue known = {0};
    size_t count = (size_t)box_volume(patches);
    int32_t *choice = malloc((count + 1) * sizeof *choice);
    store->exhausted |= !choice || !list_shapes(level, patches, all, &known, choice);
    int32_t *kept = known.count ? bh_store_host(store, count, sizeof *kept) : NULL;
    bool definite = true;
    if (choice && kept) {
        matrix->exact.patches = patches;
        matrix->exact.choice =
            bh_store_table(store, memcpy(kept, choice, count * sizeof *kept), count * sizeof *kept);
        definite = store_inverses(store, level, &known, matrix);
    }
    free(choice);
    free(known.shape);
    free(known.slot);
    return definite;
}

double bh_exact_patch_bytes(Assembled level, Box patches, bool all, Real real) {
    Catalogue known = {0};
    double count =
        list_shapes(level, patches, all, &known, NULL) ? known.count : (double)box_volume(patches);
    free(known.shape);
    free(known.slot);
    return count * (double)entries_of_inverse(level.mesh) * real;
}

const double *bh_invert_level(Store *store, Assembled level) {
    Box nodes = mesh_owned_unknowns(level.mesh, mesh_cells(level.mesh));
    size_t count = (size_t)box_volume(nodes);
    double *inverse = bh_store_host(store, count * count, sizeof *inverse);
    if (!inverse ||
        !bh_invert_nodes(level.basis, level.form, level.weights, level.mesh, nodes, inverse))
        return NULL;
    return bh_store_table(store, inverse, count * count * sizeof *inverse).device;
}
