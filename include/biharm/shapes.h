/* Part of biharm.h. Loads of a given shape, integrated exactly on any mesh. */
#ifndef BIHARM_SHAPES_H
#define BIHARM_SHAPES_H

typedef enum {
    BH_SHAPE_PATCH, /* a rectangle, or in 3D a box, with sides along the axes */
    BH_SHAPE_DISC,  /* 2D only */
    BH_SHAPE_LINE   /* a segment; 2D only */
} bh_shape_kind;

/* A uniform load on a shape. Fields of the other kinds are ignored. */
typedef struct {
    bh_shape_kind kind;
    double from[3], to[3];    /* any two opposite corners of a patch, or the ends of a line */
    double centre[2], radius; /* of a disc */
    double intensity;         /* the force per area, per volume in 3D, or per length on a line */
} bh_shape;

/* Collective. Adds the load on the part of the shape that is on the plate. A shape that has no
 * extent, or lies wholly outside the box or in openings, is refused, and the data are as before. */
BH_API bh_status bh_add_shaped_load(bh_solver *solver, const bh_shape *shape, bh_error *error);

/* Local. Checks a shape as bh_add_shaped_load() does, without a solver. Unless it is NULL,
 * *share_inside receives the fraction of the force that falls on the plate: exactly 1 if no more
 * than rounding is cut off. */
BH_API bh_status bh_check_shape(const bh_options *options, const bh_shape *shape,
                                double *share_inside, bh_error *error);

#endif
