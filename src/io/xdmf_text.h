/* What an XDMF file says. */
#ifndef IO_XDMF_TEXT_H
#define IO_XDMF_TEXT_H

#include <stdbool.h>
#include <stdint.h>

#define SHAPE_PREFIX "/modes/shape_"
#define SHAPE_PATH SHAPE_PREFIX "%d" /* from 1 on */

/* Per node. VTK draws no cell that touches a node with this mark, so openings show as holes. */
#define HIDDEN_PATH "/plate/hidden"
enum { VTK_HIDDEN_POINT = 2 };

typedef struct {
    int64_t nodes[3]; /* a plate has one in z */
    bool with_moments, with_shear, with_openings;
} xdmf_content;

/* Local. What in the HDF5 file's name XDMF cannot express, such as "a colon", or NULL. */
const char *xdmf_obstacle(const char *h5_name);

/* Local. The text for that many shapes of modes or, with none, for a solution. The caller frees it.
 * NULL only for lack of memory. */
char *xdmf_compose(const char *h5_name, const xdmf_content *content, int shapes);

#endif
