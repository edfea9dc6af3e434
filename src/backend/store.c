#include "backend/store.h"

#include <stdlib.h>
#include <string.h>

enum { HOST_ALIGNMENT = 64 }; /* a cache line, and the widest SIMD vector */

struct Allocation {
    Allocation *older;
    void *memory;
    bool on_device;
};

static void *obtain(Store *store, size_t bytes, bool on_device) {
    if (store->exhausted) return NULL;
    Allocation *entry = malloc(sizeof *entry);
    void *memory = NULL;
    /* The slack lets SIMD loads start at a table's last entry. */
    if (entry)
        memory = on_device ? store->device->backend->allocate(store->device, bytes ? bytes : 1)
                           : calloc(1, bytes + VECTOR_SLACK_BYTES);
    if (!memory) {
        free(entry);
        store->exhausted = true;
        return NULL;
    }
    *entry = (Allocation){store->newest, memory, on_device};
    store->newest = entry;
    return memory;
}

void *bh_store_host(Store *store, size_t count, size_t size) {
    /* Aligned by hand, because calloc leaves the pages that nobody uses untouched. */
    char *memory = obtain(store, count * size + HOST_ALIGNMENT - 1, false);
    return memory ? memory + -(uintptr_t)memory % HOST_ALIGNMENT : NULL;
}

void *bh_store_device(Store *store, size_t bytes) {
    store->bytes += (int64_t)bytes;
    return obtain(store, bytes, true);
}

Vector bh_store_vector(Store *store, Real real, Box nodes) {
    Vector vector = {bh_store_device(store, vector_bytes(real, nodes)), real, nodes};
    if (vector.data) store->device->backend->zero(store->device, &vector);
    return vector;
}

Table bh_store_table(Store *store, const void *host, size_t bytes) {
    const Backend *backend = store->device->backend;
    if (!backend->upload) {
        store->bytes += (int64_t)bytes;
        return (Table){host, host};
    }
    void *copy = bh_store_device(store, bytes);
    if (copy && bytes) backend->upload(store->device, copy, host, bytes);
    return (Table){host, copy};
}

Table bh_store_reals(Store *store, double *host, size_t count, Real real) {
    if (host && real == FLOAT32) {
        char *bytes = (char *)host;
        for (size_t i = 0; i < count; i++) {
            float rounded = (float)host[i];
            memcpy(bytes + i * sizeof rounded, &rounded, sizeof rounded);
        }
        memset(bytes + count * FLOAT32, 0, count * (FLOAT64 - FLOAT32));
    }
    return bh_store_table(store, host, count * real);
}

void bh_store_free(Store *store) {
    while (store->newest) {
        Allocation *entry = store->newest;
        store->newest = entry->older;
        if (entry->on_device)
            store->device->backend->release(store->device, entry->memory);
        else
            free(entry->memory);
        free(entry);
    }
}
