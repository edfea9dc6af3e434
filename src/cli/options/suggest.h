/* Finds the known name that a mistyped one was probably meant to be. */
#ifndef CLI_OPTIONS_SUGGEST_H
#define CLI_OPTIONS_SUGGEST_H

/* Start with `typed` alone set, and offer every known name. */
typedef struct {
    const char *typed;
    const char *nearest; /* NULL while none has come close */
    int distance;
} suggestion;

void suggestion_offer(suggestion *best, const char *name);

#endif
