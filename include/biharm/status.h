/* Part of biharm.h. How calls end. */
#ifndef BIHARM_STATUS_H
#define BIHARM_STATUS_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define BH_API __attribute__((visibility("default")))
#else
#define BH_API
#endif

typedef enum {
    BH_OK = 0,
    BH_BAD_INPUT,
    BH_NOT_CONVERGED, /* the last iterate and the result can still be read */
    BH_OUT_OF_MEMORY,
    BH_FAILED,   /* any other failure at run time */
    BH_CANCELLED /* by the options' `cancel` */
} bh_status;

/* Receives the cause and the remedy when a call fails. Every function accepts NULL for it. */
typedef struct {
    char message[1024];
} bh_error;

#endif
