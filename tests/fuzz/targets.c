#include "fuzz.h"

#include "io/failure.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char scratch[] = "fuzz-input-XXXXXX";

void fuzz_require(bool holds, const char *promise) {
    if (holds) return;
    fprintf(stderr, "expected: %s\n", promise);
    abort();
}

const fuzz_target *fuzz_find(const char *name) {
    static const fuzz_target *const all[] = {&fuzz_arguments, &fuzz_config, &fuzz_formula,
                                             &fuzz_table,     &fuzz_npy,    &fuzz_netcdf};
    for (size_t i = 0; name && i < sizeof all / sizeof(void *); i++)
        if (strcmp(name, all[i]->name) == 0) return all[i];
    fputs("name a target: arguments, config, formula, table, npy or netcdf\n", stderr);
    exit(EXIT_FAILURE);
}

bool fuzz_outcome(bh_status status, const bh_error *error) {
    if (status == BH_OK) return true;
    fuzz_require(status == BH_BAD_INPUT || status == BH_OUT_OF_MEMORY, "a status for bad input");
    fuzz_require(error->message[0] != '\0', "a message with a refusal");
    return false;
}

char *fuzz_text(sample input) {
    char *text = memcpy(allocate_or_abort(input.size + 1), input.bytes, input.size);
    text[input.size] = '\0';
    return text;
}

static void remove_scratch(void) {
    unlink(scratch);
}

const char *fuzz_file(sample input) {
    static int file = -1;
    if (file < 0) {
        file = mkstemp(scratch);
        atexit(remove_scratch);
    }
    fuzz_require(pwrite(file, input.bytes, input.size, 0) == (ssize_t)input.size &&
                     ftruncate(file, (off_t)input.size) == 0,
                 "a working folder that can be written");
    return scratch;
}

/* For a search that follows coverage, link clang's -fsanitize=fuzzer in the place of main.c, and
 * name the target in FUZZ_TARGET. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_find(getenv("FUZZ_TARGET"))->accepts((sample){(const char *)bytes, size});
    return 0;
}

/* As without the sanitizer, a request for too much memory must return NULL. */
__attribute__((visibility("default"))) const char *__asan_default_options(void) {
    return "allocator_may_return_null=1";
}
