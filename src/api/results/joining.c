#include "api/results/joining.h"

#include <math.h>

#include "fem/cell_map.h"
#include "fem/tile.h"

/* The one or two cells that touch a node along a direction, and its first place in the values. */
typedef struct {
    int64_t first_cell;
    int count, place;
} Sides;

static Sides sides_of(const Mesh *mesh, Box cells, int axis, int64_t node) {
    int k = mesh->degree;
    int64_t first = max64(floor_div(node - 1, k), 0),
            last = min64(node / k, mesh->axis[axis].cells - 1);
    return (Sides){first, (int)(last - first + 1),
                   (int)((first - cells.lo[axis]) * (k + 1) + node - first * k)};
}

static void join_node(const CellMap *map, const double *values, int row, Sides x, Sides y,
                      double joined[3]) {
    double sum = 0, least = INFINITY, greatest = -INFINITY, earlier = 0;
    int count = 0;
    bool jumps = false;
    for (int j = 0; j < y.count; j++) {
        for (int i = 0; i < x.count; i++) {
            double rigidity = map_cell(map, x.first_cell + i, y.first_cell + j)->rigidity;
            if (rigidity == 0) continue;
            double value = values[(y.place + j) * row + x.place + i];
            jumps |= count++ > 0 && rigidity != earlier;
            earlier = rigidity;
            sum += value;
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }
    }
    joined[0] = count == 0 ? NAN : least == greatest ? least : sum / count;
    joined[1] = jumps ? least : joined[0];
    joined[2] = jumps ? greatest : joined[0];
}

void bh_join_cells(const Mesh *mesh, Box cells, const double *values, Box nodes, Joined joined) {
    int row = (int)box_extent(cells, 0) * (mesh->degree + 1), length = (int)box_extent(nodes, 0);
    Sides along_x[TILE_POINTS];
    for (int i = 0; i < length; i++) along_x[i] = sides_of(mesh, cells, 0, nodes.lo[0] + i);
    for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++) {
        Sides along_y = sides_of(mesh, cells, 1, y);
        for (int i = 0; i < length; i++) {
            double found[3];
            join_node(mesh->map, values, row, along_x[i], along_y, found);
            *joined.mean++ = found[0];
            *joined.least++ = found[1];
            *joined.greatest++ = found[2];
        }
    }
}
