#include "fem/survey.h"

#include <math.h>
#include <string.h>

#include "fem/plate_boxes.h"

_Static_assert(ZONES_3D *ZONES_3D *ZONES_3D <= ZONES_2D * ZONES_2D, "the map must hold all zones");

static Box all_zones(const Field *field) {
    Box zones = {0};
    FOR_AXES (a) zones.hi[a] = !field->spans[a] ? 1 : field->mesh.dim == 2 ? ZONES_2D : ZONES_3D;
    return zones;
}

static int64_t zone_index(Box all, int64_t x, int64_t y, int64_t z) {
    return x + all.hi[0] * (y + all.hi[1] * z);
}

/* A block's side divides the zones, and its lattice fits the scratch. */
static int side_of_block(const Field *field) {
    return field->dim == 3 ? 6 : MOST_LATTICE_STEPS / LATTICE_STEPS;
}

static Tiling blocks_of(const Field *field) {
    int side = side_of_block(field);
    return box_tiling(all_zones(field), (int64_t[]){side, side, side});
}

void bh_survey_block(const Survey *survey, int64_t index, TileScratch *scratch) {
    const Field *field = &survey->field;
    Tiling blocks = blocks_of(field);
    Box all = blocks.box, block = box_tile(&blocks, index);
    int side = side_of_block(field);
    UnitBox box = field->whole;
    FOR_AXES (a) {
        if (!field->spans[a]) continue;
        box.lo[a] = (double)block.lo[a] / (double)all.hi[a];
        box.hi[a] = (double)block.hi[a] / (double)all.hi[a];
    }
    LatticeValues lattice = bh_sample_lattice(field, box, side * LATTICE_STEPS, scratch->function);
    for (int z = 0; z < box_extent(block, 2); z++)
        for (int y = 0; y < box_extent(block, 1); y++)
            for (int x = 0; x < box_extent(block, 0); x++)
                survey
                    ->texture[zone_index(all, block.lo[0] + x, block.lo[1] + y, block.lo[2] + z)] =
                    bh_texture(&lattice,
                               (int[]){x * LATTICE_STEPS, y * LATTICE_STEPS, z * LATTICE_STEPS});
}

int64_t bh_begin_survey(Survey *survey, const Field *field, Texture *textures) {
    survey->field = *field;
    survey->texture = textures;
    survey->zone = 1.0 / (field->mesh.dim == 2 ? ZONES_2D : ZONES_3D);
    survey->zones = (int)box_volume(all_zones(field));
    memset(survey->texture, 0, survey->zones * sizeof *survey->texture);
    return blocks_of(field).count;
}

/* Those at its centre. A factor's zone goes right across the plate. */
static Box cells_of_zone(const Survey *survey, const Mesh *mesh, const int64_t zone[2]) {
    const Field *field = &survey->field;
    Box cells = mesh_cells(mesh);
    for (int a = 0; a < 2; a++) {
        if (field->is_factor && !field->spans[a]) continue;
        double centre =
            field->spans[a] ? ((double)zone[a] + 0.5) * survey->zone : field->whole.lo[a];
        cells.lo[a] = axis_cell_at(&mesh->axis[a], field_coordinate(field, a, centre));
        cells.hi[a] = cells.lo[a] + 1;
    }
    return cells;
}

void bh_keep_magnitudes_on(const Survey *survey, const Mesh *mesh, Box cells) {
    Box all = all_zones(&survey->field);
    for (int64_t j = 0; j < all.hi[1]; j++) {
        for (int64_t i = 0; i < all.hi[0]; i++) {
            Box mine = box_intersect(cells, cells_of_zone(survey, mesh, (int64_t[]){i, j}));
            if (!bh_next_plate_box(mesh, mine, &(Box){0}))
                survey->texture[zone_index(all, i, j, 0)].magnitude = 0;
        }
    }
}

void bh_conclude_survey(Survey *survey) {
    survey->typical = 0;
    survey->rough_zones = 0;
    for (int z = 0; z < survey->zones; z++)
        survey->typical += survey->texture[z].magnitude / survey->zones;
    for (int z = 0; z < survey->zones; z++)
        survey->rough_zones += is_rough(survey->texture[z], survey->typical);
}

double bh_sum_over_rough(const Survey *survey, double density[3][ZONES_2D]) {
    Box all = all_zones(&survey->field);
    double sum = 0;
    for (int64_t z = 0; z < all.hi[2]; z++)
        for (int64_t y = 0; y < all.hi[1]; y++)
            for (int64_t x = 0; x < all.hi[0]; x++)
                if (is_rough(survey->texture[zone_index(all, x, y, z)], survey->typical))
                    sum += density[0][x] * density[1][y] * density[2][z];
    return sum;
}

bool bh_is_near_rough(const Survey *survey, UnitBox box) {
    if (survey->rough_zones == 0) return false;
    const double margin = 0.6; /* of a zone */
    Box all = all_zones(&survey->field), near = all;
    FOR_AXES (a) {
        if (!survey->field.spans[a]) continue;
        near.lo[a] = (int64_t)(box.lo[a] / survey->zone - margin);
        near.hi[a] = (int64_t)(box.hi[a] / survey->zone + margin) + 1;
    }
    near = box_intersect(near, all);
    for (int64_t z = near.lo[2]; z < near.hi[2]; z++)
        for (int64_t y = near.lo[1]; y < near.hi[1]; y++)
            for (int64_t x = near.lo[0]; x < near.hi[0]; x++)
                if (is_rough(survey->texture[zone_index(all, x, y, z)], survey->typical))
                    return true;
    return false;
}
