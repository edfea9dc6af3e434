/* Part of biharm.h. The solution on a grid of points. */
#ifndef BIHARM_SAMPLING_H
#define BIHARM_SAMPLING_H

#endif
