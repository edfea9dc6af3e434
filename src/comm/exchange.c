#include "comm/exchange.h"

static Mailing make_mailing(Transport *transport, Store *store, const Traffic *traffic,
                            Direction direction) {
    MessageList list = {0};
    bh_list_messages(traffic, transport->team->rank, direction, &list);
    if (!list.messages) return (Mailing){0};
    list.message = bh_store_host(store, list.messages, sizeof *list.message);
    list.region = bh_store_host(store, list.regions, sizeof *list.region);
    if (store->exhausted) return (Mailing){0};

    bh_list_messages(traffic, transport->team->rank, direction, &list);
    for (int m = 0; m < list.messages; m++) {
        transport->longest = max64(transport->longest, list.message[m].count);
        if (transport->peers) transport->peers[list.message[m].peer][direction] = true;
    }
    Table regions = bh_store_table(store, list.region, list.regions * sizeof *list.region);
    return (Mailing){list, {regions.device, list.regions, list.values}};
}

Exchange bh_make_exchange(Transport *transport, Store *store, Traffic traffic, Real real) {
    Exchange exchange = {.real = real};
    exchange.out = make_mailing(transport, store, &traffic, SENDING);
    exchange.in = make_mailing(transport, store, &traffic, RECEIVING);
    const MessageList *out = &exchange.out.list, *in = &exchange.in.list;
    transport->out_bytes = max64((int64_t)transport->out_bytes, out->values * real);
    transport->in_bytes = max64((int64_t)transport->in_bytes, in->values * real);
    transport->messages = (int)max64(transport->messages, out->messages + in->messages);
    return exchange;
}

/* Every rank runs the exchanges in the same order, and MPI keeps that order, so one tag serves. */
int bh_post_messages(Team *team, const Exchange *exchange, Direction direction, void *buffer,
                     MPI_Request *requests) {
    const MessageList *list = direction == SENDING ? &exchange->out.list : &exchange->in.list;
    MPI_Datatype type = exchange->real == FLOAT32 ? MPI_FLOAT : MPI_DOUBLE;
    for (int m = 0; m < list->messages; m++) {
        Message message = list->message[m];
        void *values = (char *)buffer + message.offset * exchange->real;
        int count = (int)message.count; /* set-up has checked `longest` */
        bh_team_note(
            team, direction == SENDING
                      ? MPI_Isend(values, count, type, message.peer, 0, team->comm, requests + m)
                      : MPI_Irecv(values, count, type, message.peer, 0, team->comm, requests + m));
    }
    return list->messages;
}
