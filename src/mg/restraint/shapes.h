/* A motion on a level's nodes. */
#ifndef BH_MG_RESTRAINT_SHAPES_H
#define BH_MG_RESTRAINT_SHAPES_H

#include "mg/restraint/frames.h"
#include "mg/system.h"

/* Local, like all here. One of a frame's motions, or if `weighted` its product with the matrix of
 * the frame's weight, over the frame's norm. Watch store->exhausted. */
Vector bh_make_motion(Store *store, const Basis *basis, const System *system, const Frame *frame,
                      int index, bool weighted);

/* The same on a plate that varies. It is zero beyond the frame's part. */
Vector bh_make_part_motion(Store *store, const Basis *basis, const Form *form, const System *system,
                           const Frame *frame, int index, bool weighted);

#endif
