/* Text as editors and word processors save it. */
#ifndef IO_TEXT_FILE_H
#define IO_TEXT_FILE_H

#include "biharm.h"

/* Collective. Gives every rank the file as UTF-8, with \n at the ends of lines, for the caller to
 * free. It may be in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
bh_status text_file_read(MPI_Comm comm, const char *name, char **text, bh_error *error);

/* Local. The same on this rank alone, for a file of less than `most_bytes`. */
bh_status text_file_load(const char *name, int64_t most_bytes, char **text, bh_error *error);

/* Replaces typographic spaces, minus signs, multiplication signs and quotes by plain ones, in
 * place. */
void text_undo_typography(char *text);

/* The same, but multiplication signs stay, and tabs become spaces. */
void text_make_plain(char *text);

#endif
