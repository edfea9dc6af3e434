/* What the process does about signals while it has files to write. */
#ifndef IO_SIGNALS_H
#define IO_SIGNALS_H

/* Makes a write to a closed pipe, or past the limit on file size, fail instead of killing. */
void ignore_write_signals(void);

/* Until the next call, removes this file before dying of a request to end. NULL leaves the
 * signals as they were before. */
void remove_on_termination(const char *path);

#endif
