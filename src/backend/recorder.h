/* What a back end provides if it can record a sequence of its work, and replay that in one call. */
#ifndef BH_BACKEND_RECORDER_H
#define BH_BACKEND_RECORDER_H

#include "backend/backend.h"

enum { MOST_RECORDINGS = 256 }; /* on one device */

typedef struct Recording Recording;

typedef struct Recorder {
    /* Records what `issue` gives the device, with the arguments of that moment, and runs none of
     * it. `issue` must not wait or allocate. A failure leaves the device as it was. */
    bh_status (*record)(Device *device, void (*issue)(void *work), void *work,
                        Recording **recording, bh_error *error);
    /* Returns false, and does nothing, if the recording has been discarded. */
    bool (*replay)(Device *device, const Recording *recording);
    void (*discard_all)(Device *device);
    /* Whether the transport's exchanges run without the host, and so can be recorded. */
    bool (*takes_exchanges)(const Device *device);

    /* While a device is held, no other code runs on this thread, so calls need not select it. */
    void (*hold)(Device *device, bool held);
} Recorder;

#endif
