/* The coefficients of a plate that varies, on a rank's cells and those around them. */
#ifndef BH_FEM_CELL_MAP_H
#define BH_FEM_CELL_MAP_H

#include "fem/form.h"

/* Multiples of the Form's rigidity, or for `foundation` of its foundation. All are 0 in an opening
 * and beyond the box, but for a face or vertex that such a cell shares with the plate. Where the
 * Form has no foundation, `foundation` is the share of the cell that is plate. */
typedef struct {
    double rigidity, foundation;
    /* On its lower faces: the harmonic mean of both sides, weighted by their widths. That is 0 at
     * an opening. At an end it is the inner cell's rigidity, or 0 if the end is free. */
    double face[2];
    double vertex; /* at its lowest: the least of the faces that meet there */
} CellCoefficients;

enum { MAP_REACH = 3 };

typedef struct CellMap {
    Box cells; /* the rank's, and MAP_REACH more on all sides, even beyond the box; or none */
    CellCoefficients *cell; /* x runs fastest */
    bool is_blurred;        /* of the finest: the next level merges cells of unlike rigidity */
    bool has_openings;      /* anywhere on the finest mesh */
    double roughness; /* of the finest: its rounding errors' energy, over that on a uniform plate */
    const void *stored[2][2]; /* the back end's tables of `cell`, once made: by double, by device */
} CellMap;

static inline CellCoefficients *map_cell(const CellMap *map, int64_t x, int64_t y) {
    return map->cell + (y - map->cells.lo[1]) * box_extent(map->cells, 0) + x - map->cells.lo[0];
}

/* In the user's units, on any mesh. It is 0 in an opening. */
static inline double cell_rigidity(const Form *form, const Mesh *mesh, int64_t x, int64_t y) {
    return form->rigidity * (mesh->varies ? map_cell(mesh->map, x, y)->rigidity : 1);
}

static inline double cell_foundation(const Form *form, const Mesh *mesh, int64_t x, int64_t y) {
    return form->foundation * (mesh->varies ? map_cell(mesh->map, x, y)->foundation : 1);
}

static inline bool mesh_has_openings(const Mesh *mesh) {
    return mesh->varies && mesh->map->has_openings;
}

/* For a cell of the box. */
static inline bool cell_is_missing(const Mesh *mesh, int64_t x, int64_t y) {
    return mesh->varies && map_cell(mesh->map, x, y)->rigidity == 0;
}

/* Coefficients that differ by more than this factor between neighbours count as a jump. */
enum { JUMP = 4 };

/* Derives `face` and `vertex` from the rigidities, but for the map's lowest row and column. */
void bh_derive_faces(const Mesh *mesh, CellMap *map);

#endif
