#include "io/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

static _Atomic(const char *) unfinished_path;

static void remove_and_die(int number) {
    const char *path = atomic_load(&unfinished_path);
    if (path) unlink(path);
    signal(number, SIG_DFL);
    raise(number);
}

void ignore_write_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void remove_on_termination(const char *path) {
    static const int requests[] = {SIGHUP, SIGINT, SIGTERM, SIGXCPU};
    atomic_store(&unfinished_path, path);
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        /* A signal that is ignored, as under nohup, must stay so. */
        struct sigaction present;
        sigaction(requests[i], NULL, &present);
        if (path && present.sa_handler == SIG_DFL) signal(requests[i], remove_and_die);
        if (!path && present.sa_handler == remove_and_die) signal(requests[i], SIG_DFL);
    }
}
