/* A caller's function on the box or on one face, in unit coordinates: each runs from 0 to 1. */
#ifndef BH_FEM_FIELD_H
#define BH_FEM_FIELD_H

#include <math.h>

#include "base/mesh.h"
#include "biharm.h"

typedef struct {
    double lo[3], hi[3];
} UnitBox;

static inline double width_of(UnitBox box) {
    return fmax(box.hi[0] - box.lo[0], fmax(box.hi[1] - box.lo[1], box.hi[2] - box.lo[2]));
}

typedef struct {
    bh_function function;
    bool is_thread_safe;
    const char *name;
    Mesh mesh; /* of which only the box counts */
    double normal[3];
    bool spans[3];  /* not across a face, nor z in 2D */
    int dim;        /* how many directions it spans */
    bool is_factor; /* of a product, so that it lies in no cell and knows no openings */
    UnitBox whole;
    double inset; /* samples keep this far from faces, where functions like to jump or blow up */
} Field;

/* `face` is 2 * axis + end, or NO_FACE for the box. */
enum { NO_FACE = -1 };
Field bh_make_field(bh_function function, const char *name, const Mesh *mesh, int face);

/* Along the edge of the box that leaves its lower corner in one direction. */
Field bh_make_line_field(bh_function function, const char *name, const Mesh *mesh, int axis);

static inline double field_coordinate(const Field *field, int axis, double t) {
    return axis < field->mesh.dim ? field->mesh.axis[axis].origin + t * field->mesh.axis[axis].size
                                  : 0;
}

/* On the tensor product of the user's coordinates x. */
void bh_evaluate_field(const Field *field, const double *const x[3], const int count[3],
                       double *values);

/* A lattice has even steps, and its differences of this order show where a function is rough. */
enum { LATTICE_STEPS = 8, MOST_LATTICE_STEPS = 24 * LATTICE_STEPS };

/* Zones per direction, each LATTICE_STEPS wide. Steps are then 1/1536 and 1/192 of the box, so that
 * every disc of diameter 1/1000 and every ball of diameter 1/100 holds a point. */
enum { ZONES_2D = 192, ZONES_3D = 24 };

typedef struct {
    int count[3];
    double *values;
} LatticeValues;

/* Fills the values, in `steps` steps along each direction that the field spans. */
LatticeValues bh_sample_lattice(const Field *field, UnitBox box, int steps, double *values);

/* What LATTICE_STEPS steps per direction show. The magnitude leaves out the points at round
 * coordinates, where singularities like to lie. */
typedef struct {
    double roughness; /* the largest difference; infinite if a value is not finite */
    double magnitude; /* the mean of |f| */
} Texture;

Texture bh_texture(const LatticeValues *lattice, const int first[3]);

/* `typical` is the mean of |f| over the whole field, beside which a far tail does not count. */
static inline bool is_rough(Texture texture, double typical) {
    return texture.roughness > 1e-6 * (texture.magnitude + typical);
}

#endif
