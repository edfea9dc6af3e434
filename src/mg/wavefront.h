/* A step's colours tile by tile, so that each colour finds the nodes in the cache where the last
 * one left them. Each colour's tiles lie a little behind those of the one before. So a patch still
 * comes after its neighbours of earlier colours and before those of later ones, and no bit of the
 * result changes. Pure arithmetic. */
#ifndef BH_MG_WAVEFRONT_H
#define BH_MG_WAVEFRONT_H

#include "base/patches.h"
#include "mg/cycle.h"

/* Tiles hold whole rows along x. */
typedef struct {
    Box patches;
    int64_t side, count[3], tiles;
    int lag[MAX_COLOURS][3]; /* by turn */
} Wavefront;

/* Has no tiles if the whole mesh fits into twice that many bytes, or if no useful tile does. The
 * mesh must lie on one rank, and must not be periodic. */
Wavefront bh_plan_wavefront(const Mesh *mesh, const Smoother *smoother, Real real, double bytes);

Box bh_wavefront_patches(const Wavefront *wave, int64_t tile, int turn);

#endif
