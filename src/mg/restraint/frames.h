/* The motions that are solved apart, for the plate or for each of its parts. */
#ifndef BH_MG_RESTRAINT_FRAMES_H
#define BH_MG_RESTRAINT_FRAMES_H

#include "mg/restraint/motions.h"

/* Over all parts. */
enum { MOST_APART = 8 * MOST_MOTIONS };

/* A part's motions, as combinations of plain ones. They are orthogonal under its weight, which is
 * its foundation, or 1 if it has none. */
typedef struct {
    int part;
    Mesh box; /* which the plain motions refer to */
    Motions plain;
    double row[MOST_MOTIONS][MOST_MOTIONS];
    double norm;    /* the integral of the weight times a motion's square */
    double bedding; /* that of the foundation times the square */
} Frame;

int bh_count_apart(const Form *form, const Mesh *mesh);

/* Returns the count of frames. There must be no more than MOST_APART motions. `room` takes as many
 * supports as there are. */
int bh_make_frames(const Form *form, const Mesh *mesh, const bh_support *supports, int count,
                   bh_support *room, Frame frames[MOST_APART]);

/* One of the frame's motions at a support. It is zero on another part. */
double bh_frame_at(const Frame *frame, int index, const Form *form, const Mesh *mesh,
                   const double point[2]);

/* Copies the supports under a part, with their points in its box, and returns their count. */
int bh_supports_of_part(const Parts *parts, const Mesh *mesh, int part, const bh_support *supports,
                        int64_t count, bh_support *own);

#endif
