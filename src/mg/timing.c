/* Books time and messages to a level and an operation. */
#include <math.h>

#include "mg/replay.h"

const char *bh_operation_name(bh_operation operation) {
    static const char *const names[OPERATIONS] = {"smooth", "residual", "transfer", "halo",
                                                  "gather", "coarse",   "vector",   "reduce"};
    return (unsigned)operation < OPERATIONS ? names[operation] : NULL;
}

void bh_enter(Multigrid *mg, Level *level, bh_operation operation) {
    if (!mg->timing) return;
    bh_timing *timing = &level->timing[operation];
    timing->calls++;
    if (!mg->replays->timed) return;
    mg->backend->account(mg->device, &timing->seconds, level->index, bh_operation_name(operation));
}

void bh_start_timing(Multigrid *mg) {
    mg->timing = true;
    mg->cycles = 0;
    for (int l = 0; l < mg->levels; l++)
        for (int op = 0; op < OPERATIONS; op++)
            mg->level[l].timing[op] = (bh_timing){.seconds = mg->replays->timed ? 0 : NAN};
}

void bh_stop_timing(Multigrid *mg) {
    mg->timing = false;
    mg->backend->account(mg->device, NULL, 0, NULL);
}

void bh_begin_exchange(Multigrid *mg, Level *level, bh_operation operation,
                       const Exchange *exchange, const Vector *from) {
    if (exchange_is_idle(exchange)) return;
    bh_enter(mg, level, operation);
    mg->transport->begin(mg->transport, exchange, from);
    for (int m = 0; mg->timing && m < exchange->out.list.messages; m++) {
        Message message = exchange->out.list.message[m];
        if (message.peer == mg->team->rank) continue;
        level->timing[operation].messages++;
        level->timing[operation].bytes += message.count * exchange->real;
    }
}

void bh_end_exchange(Multigrid *mg, Level *level, bh_operation operation, const Exchange *exchange,
                     Vector *to) {
    if (exchange_is_idle(exchange)) return;
    bh_enter(mg, level, operation);
    mg->transport->end(mg->transport, exchange, to);
}

void bh_exchange(Multigrid *mg, Level *level, bh_operation operation, const Exchange *exchange,
                 const Vector *from, Vector *to) {
    bh_begin_exchange(mg, level, operation, exchange, from);
    bh_end_exchange(mg, level, operation, exchange, to);
}
