/* Part of biharm.h. Loads of a given shape, integrated exactly on any mesh. */
#ifndef BIHARM_SHAPES_H
#define BIHARM_SHAPES_H

#endif
