/* The floor of resolution: one lattice over a whole field, whatever the mesh, and a map of the
 * zones in which it finds the function rough. */
#ifndef BH_FEM_SURVEY_H
#define BH_FEM_SURVEY_H

#include "fem/field.h"
#include "fem/tile.h"

typedef struct {
    Field field;
    double zone;    /* its width */
    double typical; /* the mean of |f| */
    int zones, rough_zones;
    Texture *texture; /* per zone */
} Survey;

/* Zeroes the textures, one per zone, and returns the number of blocks of zones. */
int64_t bh_begin_survey(Survey *survey, const Field *field, Texture *textures);

/* Fills in one block's textures. */
void bh_survey_block(const Survey *survey, int64_t index, TileScratch *scratch);

/* Zeroes the magnitude of each zone whose centre is not on the plate within these cells. */
void bh_keep_magnitudes_on(const Survey *survey, const Mesh *mesh, Box cells);

/* For when all textures are there. */
void bh_conclude_survey(Survey *survey);

/* The sum over the rough zones of the product of one density per direction and zone. */
double bh_sum_over_rough(const Survey *survey, double density[3][ZONES_2D]);

/* Whether a rough zone lies in the box, or so near that a feature might reach in unseen. */
bool bh_is_near_rough(const Survey *survey, UnitBox box);

#endif
