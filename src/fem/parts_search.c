/* From blocks of plate to connected parts. */
#include <math.h>
#include <string.h>

#include "fem/parts.h"

enum { UNSEEN = -2 };

/* The block beside one, or NULL beyond an end. *period counts the periodic ends on the way. */
static PartBlock *beside(const Parts *parts, const Mesh *mesh, const PartBlock *block, int axis,
                         int step, int *period) {
    int64_t index = block - parts->block;
    int64_t at[2] = {index % parts->blocks[0], index / parts->blocks[0]};
    *period = (int)floor_div(at[axis] + step, parts->blocks[axis]);
    if (*period != 0 && !mesh_is_periodic(mesh, axis)) return NULL;
    at[axis] += step - *period * parts->blocks[axis];
    return part_block(parts, at[0], at[1]);
}

static bool is_plate(const PartBlock *block) {
    return block && block->part != NO_PART;
}

static void flood(Parts *parts, const Mesh *mesh, int64_t seed, int part, int64_t *stack) {
    parts->block[seed].part = part;
    stack[0] = seed;
    for (int64_t height = 1; height > 0;) {
        const PartBlock *block = &parts->block[stack[--height]];
        for (int side = 0; side < 4; side++) {
            int period;
            PartBlock *next = beside(parts, mesh, block, side / 2, side % 2 ? 1 : -1, &period);
            if (!next || next->part != UNSEEN) continue;
            *next = *block;
            next->period[side / 2] += period;
            stack[height++] = next - parts->block;
        }
    }
}

int bh_label_blocks(Parts *parts, const Mesh *mesh, int64_t *stack) {
    int64_t blocks = parts->blocks[0] * parts->blocks[1];
    for (int64_t n = 0; n < blocks; n++)
        if (is_plate(&parts->block[n])) parts->block[n].part = UNSEEN;
    int count = 0;
    for (int64_t n = 0; n < blocks; n++)
        if (parts->block[n].part == UNSEEN) flood(parts, mesh, n, count++, stack);
    return count;
}

/* A path on the part leads to its own image, this many periods away. */
static void note_loop(Part *part, const int loop[2]) {
    if (loop[0] == 0 && loop[1] == 0) return;
    if (part->loop[0] * loop[1] != part->loop[1] * loop[0]) part->has_two_loops = true;
    memcpy(part->loop, loop, sizeof part->loop);
    for (int a = 0; a < 2; a++)
        if (loop[a] != 0) part->box.axis[a].end[0] = part->box.axis[a].end[1] = END_PERIODIC;
}

static void follow_sides(const Parts *parts, const Mesh *mesh, const PartBlock *block) {
    Part *part = &parts->part[block->part];
    for (int side = 0; side < 4; side++) {
        int a = side / 2, loop[2] = {0, 0};
        const PartBlock *next = beside(parts, mesh, block, a, side % 2 ? 1 : -1, loop + a);
        if (!next) part->box.axis[a].end[side % 2] = mesh->axis[a].end[side % 2];
        if (!next || !is_plate(next)) continue;
        for (int b = 0; b < 2; b++) loop[b] += block->period[b] - next->period[b];
        note_loop(part, loop);
    }
}

static void enclose(const Parts *parts, const Mesh *mesh, const int64_t at[2]) {
    const PartBlock *block = part_block(parts, at[0], at[1]);
    Part *part = &parts->part[block->part];
    bool is_first = part->box.dim == 0;
    if (is_first) part->box = (Mesh){2, mesh->degree, .axis[2] = mesh->axis[2]};
    for (int a = 0; a < 2; a++) {
        Axis *axis = &part->box.axis[a];
        const double *line = parts->line[a] + at[a];
        double shift = block->period[a] * mesh->axis[a].size;
        if (is_first) {
            part->place[a] = (line[0] + line[1]) / 2;
            *axis = (Axis){.cells = 1, .origin = line[0] + shift, .end = {END_FREE, END_FREE}};
        }
        double upper = fmax(axis->origin + axis->size, line[1] + shift);
        axis->origin = fmin(axis->origin, line[0] + shift);
        axis->size = upper - axis->origin;
    }
}

void bh_outline_parts(Parts *parts, const Mesh *mesh) {
    for (int64_t y = 0; y < parts->blocks[1]; y++) {
        for (int64_t x = 0; x < parts->blocks[0]; x++) {
            if (!is_plate(part_block(parts, x, y))) continue;
            enclose(parts, mesh, (int64_t[]){x, y});
            follow_sides(parts, mesh, part_block(parts, x, y));
        }
    }
    for (Part *part = parts->part; part < parts->part + parts->count; part++)
        for (int a = 0; a < 2; a++)
            if (mesh_is_periodic(&part->box, a)) part->box.axis[a].size = mesh->axis[a].size;
}

bool bh_find_pinch(const Parts *parts, const Mesh *mesh, double place[2]) {
    for (int64_t y = 0; y < parts->blocks[1]; y++) {
        for (int64_t x = 0; x < parts->blocks[0]; x++) {
            int period;
            const PartBlock *own = part_block(parts, x, y);
            const PartBlock *left = beside(parts, mesh, own, 0, -1, &period);
            const PartBlock *below = beside(parts, mesh, own, 1, -1, &period);
            if (!left || !below || is_plate(left) != is_plate(below)) continue;
            const PartBlock *opposite = beside(parts, mesh, left, 1, -1, &period);
            if (is_plate(own) != is_plate(opposite) || is_plate(own) == is_plate(left)) continue;
            place[0] = parts->line[0][x];
            place[1] = parts->line[1][y];
            return true;
        }
    }
    return false;
}
