#include "io/text_file.h"

#include "io/failure.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 1 << 26 };

/* Without a mark, the zeros in the first letter tell. NULL for UTF-8 and single-byte encodings. */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (size >= 4 && !bytes[0] && !bytes[1]) return "UTF-32BE";
    if (size >= 4 && !bytes[2] && !bytes[3]) return "UTF-32LE";
    if (size >= 2 && (!bytes[0] || memcmp(bytes, "\xfe\xff", 2) == 0)) return "UTF-16BE";
    if (size >= 2 && (!bytes[1] || memcmp(bytes, "\xff\xfe", 2) == 0)) return "UTF-16LE";
    return NULL;
}

/* Takes over the bytes, which have room for one more. NULL if they are not text, or if
 * memory is short. */
static char *decode(char *bytes, size_t size, bool *lacks_memory) {
    const char *encoding = wide_encoding(bytes, size);
    char *text = bytes, *end = bytes + size;
    bool valid = true;
    if (encoding) {
        size_t room = 2 * size;
        char *rest = bytes;
        text = end = malloc(room + 1);
        *lacks_memory = !text;
        if (!text) {
            free(bytes);
            return NULL;
        }
        iconv_t converter = iconv_open("UTF-8", encoding);
        valid = (intptr_t)converter != -1;
        if (valid) {
            valid = iconv(converter, &rest, &size, &end, &room) != (size_t)-1;
            iconv_close(converter);
        }
        free(bytes);
    }
    *end = '\0';
    if (valid && text + strlen(text) == end) return text;
    free(text);
    return NULL;
}

/* `to` is no longer than `from`. */
static void replace_all(char *text, const char *from, const char *to) {
    const size_t length = strlen(from);
    char *out = strstr(text, from);
    if (!out) return;
    for (text = out; *text;) {
        const bool found = *text == *from && strncmp(text, from, length) == 0;
        for (const char *letter = to; found && *letter; letter++) *out++ = *letter;
        if (!found) *out++ = *text;
        text += found ? length : 1;
    }
    *out = '\0';
}

static void undo_spaces_dashes_and_quotes(char *text) {
    static const char *const pairs[][2] = {
        {"\u00a0", " "}, {"\u202f", " "},  {"\u2009", " "},  {"\u200b", ""},  {"\u2212", "-"},
        {"\u2013", "-"}, {"\u201c", "\""}, {"\u201d", "\""}, {"\u2018", "'"}, {"\u2019", "'"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        replace_all(text, pairs[i][0], pairs[i][1]);
}

void text_undo_typography(char *text) {
    undo_spaces_dashes_and_quotes(text);
    replace_all(text, "\u00d7", "x");
}

void text_make_plain(char *text) {
    undo_spaces_dashes_and_quotes(text);
    replace_all(text, "\t", " ");
}

/* Reads to the end, or until there is too much, since a pipe does not tell its size. */
static char *read_bytes(FILE *file, int64_t most_bytes, size_t *size) {
    char *bytes = NULL;
    *size = 0;
    for (size_t room = 1 << 16;; room *= 2) {
        char *grown = realloc(bytes, room + 1);
        if (!grown) free(bytes);
        if (!grown) return NULL;
        bytes = grown;
        *size += fread(bytes + *size, 1, room - *size, file);
        if (*size < room || (int64_t)*size >= most_bytes) return bytes;
    }
}

bh_status text_file_load(const char *name, int64_t most_bytes, char **text, bh_error *error) {
    FILE *file = fopen(name, "rb");
    size_t size = 0;
    char *bytes = file ? read_bytes(file, most_bytes, &size) : NULL;
    const int cause = errno;
    const bool failed = !bytes || ferror(file);
    bool lacks_memory = file && !bytes;
    if (file) fclose(file);
    *text = NULL;
    if (failed || (int64_t)size >= most_bytes) {
        free(bytes);
        if (failed && !lacks_memory)
            return fail(error, BH_BAD_INPUT, "cannot read '%.600s': %s; check the path", name,
                        strerror(cause));
    } else {
        *text = decode(bytes, size, &lacks_memory);
    }
    if (lacks_memory)
        return fail(error, BH_OUT_OF_MEMORY,
                    "no memory is left for the text in '%.600s'; save a grid as .npy", name);
    if (!*text) {
        fail(error, BH_BAD_INPUT, "'%.600s' is not a text file", name);
        if (most_bytes < INT64_MAX)
            append_message(error, " of less than %d MB", (int)(most_bytes >> 20));
        append_message(error, "; save it as plain text in UTF-8");
        return BH_BAD_INPUT;
    }
    static const char *const pairs[][2] = {
        {"\ufeff", ""}, {"\x1a", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        replace_all(*text, pairs[i][0], pairs[i][1]);
    return BH_OK;
}

bh_status text_file_read(MPI_Comm comm, const char *name, char **text, bh_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    *text = NULL;
    TRY(agree(comm, rank == 0 ? text_file_load(name, MOST_BYTES, text, error) : BH_OK, error));
    int size = *text ? (int)strlen(*text) + 1 : 0;
    MPI_Bcast(&size, 1, MPI_INT, 0, comm);
    if (!*text) *text = allocate_or_abort(size);
    MPI_Bcast(*text, size, MPI_CHAR, 0, comm);
    return BH_OK;
}
