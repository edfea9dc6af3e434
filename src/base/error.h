#ifndef BH_BASE_ERROR_H
#define BH_BASE_ERROR_H

#include "biharm/status.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes the message, unless `error` is NULL. */
void bh_describe(bh_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#ifdef __cplusplus
}
#endif

#define BH_FAIL(error, status, ...) (bh_describe(error, __VA_ARGS__), status)

#define BH_TRY(call)                                                                               \
    do {                                                                                           \
        bh_status tried = (call);                                                                  \
        if (tried != BH_OK) return tried;                                                          \
    } while (0)

#endif
