/* Moves nodal values between ranks: halos, gathers and scatters alike. */
#ifndef BH_COMM_EXCHANGE_H
#define BH_COMM_EXCHANGE_H

#include "backend/store.h"
#include "comm/team.h"
#include "partition/messages.h"

/* One direction of an exchange, on one rank. */
typedef struct {
    MessageList list;
    RegionList regions;
} Mailing;

typedef struct {
    Mailing out, in;
    Real real;
} Exchange;

static inline bool exchange_is_idle(const Exchange *exchange) {
    return !exchange->out.list.messages && !exchange->in.list.messages;
}

typedef struct Transport Transport;

/* A way to carry exchanges, one at a time. Work between `begin` and `end` must not write nodes that
 * are sent, nor touch nodes that are received. */
struct Transport {
    const char *name;
    Team *team;
    Device *device;
    size_t out_bytes, in_bytes; /* the most that any exchange needs */
    int messages;
    int64_t longest;
    bool (*peers)[2]; /* if set, by rank and Direction: whether any exchange has such a message */

    /* Allocates buffers, once all exchanges have been made. */
    void (*reserve)(Transport *transport, Store *store);
    void (*begin)(Transport *transport, const Exchange *exchange, const Vector *from);
    void (*end)(Transport *transport, const Exchange *exchange, Vector *to);
    void (*close)(Transport *transport);
};

Exchange bh_make_exchange(Transport *transport, Store *store, Traffic traffic, Real real);

/* For transports that use MPI: posts one direction's messages, and returns how many. */
int bh_post_messages(Team *team, const Exchange *exchange, Direction direction, void *buffer,
                     MPI_Request *requests);

/* MPI between buffers on the host, for a back end that works there. NULL if memory is short. */
Transport *bh_host_transport(Team *team, Device *device);

#endif
