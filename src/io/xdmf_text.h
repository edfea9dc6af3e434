/* What an XDMF file says. */
#ifndef IO_XDMF_TEXT_H
#define IO_XDMF_TEXT_H

#include <stdbool.h>
#include <stdint.h>

enum { XDMF_BYTES = 16384 }; /* seven times a name of 255 escaped bytes, and the rest */

typedef struct {
    int64_t nodes[3]; /* a plate has one in z */
    bool with_moments;
} xdmf_content;

/* Local. What in the HDF5 file's name XDMF cannot express, such as "a colon", or NULL. */
const char *xdmf_obstacle(const char *h5_name);

/* Local. Fails only for lack of memory. */
bool xdmf_compose(const char *h5_name, const xdmf_content *content, char text[XDMF_BYTES]);

#endif
