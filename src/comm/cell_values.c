#include "comm/cell_values.h"

#include <limits.h>
#include <stdlib.h>

#include "base/axis.h"
#include "base/error.h"

Box bh_mapped_cells(Box cells) {
    if (box_is_empty(cells)) return (Box){{0}, {0}};
    for (int a = 0; a < 2; a++) cells.lo[a] -= MAP_REACH, cells.hi[a] += MAP_REACH;
    return cells;
}

static bool has_original(const Mesh *mesh, Box cells, int axis, int64_t cell) {
    cell = axis_original(&mesh->axis[axis], cell);
    return cell >= cells.lo[axis] && cell < cells.hi[axis];
}

/* Goes through the cells of `wanted` whose originals are in `owned`, and returns two per cell.
 * Their numbers come from `values` on the owned cells, or else from the buffer; they go into the
 * map, or else into the buffer. Without a buffer or a map it only counts. */
static int64_t copy_cells(const Mesh *mesh, Box owned, Box wanted, const double *values,
                          double *buffer, CellMap *map) {
    int64_t count = 0, volume = box_volume(owned), across = 0;
    for (int64_t x = wanted.lo[0]; x < wanted.hi[0]; x++) across += has_original(mesh, owned, 0, x);
    for (int64_t y = wanted.lo[1]; y < wanted.hi[1] && across > 0; y++) {
        if (!has_original(mesh, owned, 1, y)) continue;
        if (!buffer && !map) count += 2 * across;
        int64_t row =
            (axis_original(&mesh->axis[1], y) - owned.lo[1]) * box_extent(owned, 0) - owned.lo[0];
        for (int64_t x = wanted.lo[0]; x < wanted.hi[0] && (buffer || map); x++) {
            if (!has_original(mesh, owned, 0, x)) continue;
            int64_t at = row + axis_original(&mesh->axis[0], x);
            double rigidity = values ? values[at] : buffer[count],
                   foundation = values ? values[volume + at] : buffer[count + 1];
            if (map)
                *map_cell(map, x, y) =
                    (CellCoefficients){.rigidity = rigidity, .foundation = foundation};
            else
                buffer[count] = rigidity, buffer[count + 1] = foundation;
            count += 2;
        }
    }
    return count;
}

/* One direction of the exchange. */
typedef struct {
    int *count, *offset;
    double *buffer;
} Parcels;

/* `mine` are the owned cells when sending, and the wanted ones when receiving. */
static bool size_parcels(const Team *team, const Mesh *mesh, Box mine, const Partition *theirs,
                         bool sending, Parcels *parcels) {
    parcels->count = calloc(2 * (size_t)team->ranks, sizeof(int));
    if (!parcels->count) return false;
    parcels->offset = parcels->count + team->ranks;
    int64_t total = 0;
    for (int peer = 0; peer < team->ranks && total <= INT_MAX; peer++) {
        Box other = bh_rank_cells(theirs, peer);
        int64_t count = peer == team->rank
                            ? 0
                            : copy_cells(mesh, sending ? mine : other,
                                         sending ? bh_mapped_cells(other) : mine, NULL, NULL, NULL);
        parcels->offset[peer] = (int)total;
        parcels->count[peer] = (int)count;
        total += count;
    }
    parcels->buffer = total <= INT_MAX ? malloc((size_t)(total + 1) * sizeof(double)) : NULL;
    return parcels->buffer != NULL;
}

bh_status bh_share_cells(Team *team, const Mesh *mesh, const Partition *from, const Partition *to,
                         const double *values, bh_error *error) {
    Box owned = bh_rank_cells(from, team->rank), wanted = mesh->map->cells;
    Parcels out = {0}, in = {0};
    bool has_room = size_parcels(team, mesh, owned, to, true, &out) &&
                    size_parcels(team, mesh, wanted, from, false, &in);
    bh_status status =
        has_room ? BH_OK : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; use more ranks");
    status = bh_team_agree(team, status, error);
    if (has_room && status == BH_OK) {
        for (int peer = 0; peer < team->ranks; peer++)
            if (out.count[peer])
                copy_cells(mesh, owned, bh_mapped_cells(bh_rank_cells(to, peer)), values,
                           out.buffer + out.offset[peer], NULL);
        bh_team_note(team, MPI_Alltoallv(out.buffer, out.count, out.offset, MPI_DOUBLE, in.buffer,
                                         in.count, in.offset, MPI_DOUBLE, team->comm));
        copy_cells(mesh, owned, wanted, values, NULL, mesh->map);
        for (int peer = 0; peer < team->ranks; peer++)
            if (in.count[peer])
                copy_cells(mesh, bh_rank_cells(from, peer), wanted, NULL,
                           in.buffer + in.offset[peer], mesh->map);
    }
    free(out.count);
    free(out.buffer);
    free(in.count);
    free(in.buffer);
    return status;
}
