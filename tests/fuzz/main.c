/* Usage: fuzz_parsers TARGET RUNS [SEED]
 * Damages the target's sound inputs at random, the same way each time. The input that ended a run
 * stays in the working folder as fuzz-input-*. */
#include "fuzz.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 1 << 15, MOST_CHANGES = 4 };

typedef struct {
    char bytes[ROOM];
    size_t size;
} mutant;

static uint64_t state;

/* Knuth's linear congruential generator, so that every C library gives the same runs. */
static size_t below(size_t bound) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return bound ? (state >> 33) % bound : 0;
}

static sample any_of(const sample *list) {
    size_t count = 0;
    while (list[count].bytes) count++;
    return list[below(count)];
}

static void splice(mutant *it, size_t at, size_t removed, sample part, size_t times) {
    if (removed > it->size - at) removed = it->size - at;
    const size_t added = part.size * times;
    if (it->size - removed + added > ROOM) return;
    memmove(it->bytes + at + added, it->bytes + at + removed, it->size - at - removed);
    for (size_t i = 0; i < times; i++)
        memcpy(it->bytes + at + i * part.size, part.bytes, part.size);
    it->size += added - removed;
}

static void change(mutant *it, const fuzz_target *target) {
    const size_t at = below(it->size + 1);
    const sample word = any_of(target->words), other = any_of(target->seeds);
    const size_t from = below(other.size);
    const char byte = (char)below(256);
    switch (below(8)) {
    case 0:
        splice(it, at, 1, (sample){&byte, 1}, 1);
        break;
    case 1:
        splice(it, at, below(4) ? 1 + below(8) : ROOM, word, 0);
        break;
    case 2:
        splice(it, at, 0, (sample){other.bytes + from, below(other.size - from)}, 1);
        break;
    case 3:
        splice(it, at, 0, word, (size_t)1 << below(13));
        break;
    case 4:
    case 5: /* keeps the layout of a binary header */
        splice(it, at / 4 * 4, word.size, word, 1);
        break;
    default:
        splice(it, at, below(2), word, 1);
    }
}

int main(int argc, char **argv) {
    fuzz_require(argc == 3 || argc == 4, "fuzz_parsers TARGET RUNS [SEED]");
    const fuzz_target *target = fuzz_find(argv[1]);
    const long runs = strtol(argv[2], NULL, 10);
    state = argc == 4 ? strtoull(argv[3], NULL, 10) : 1;
    for (const sample *seed = target->seeds; seed->bytes; seed++)
        fuzz_require(target->accepts(*seed), "that every sound input is accepted");

    static mutant it;
    long accepted = 0;
    for (long run = 0; run < runs; run++) {
        it.size = 0;
        splice(&it, 0, 0, any_of(target->seeds), 1);
        for (size_t n = 1 + below(MOST_CHANGES); n > 0; n--) change(&it, target);
        const sample input = {it.bytes, it.size};
        fuzz_file(input);
        accepted += target->accepts(input);
    }
    printf("%s: %ld of %ld damaged inputs were accepted\n", target->name, accepted, runs);
    fuzz_require(accepted > 0 && accepted < runs, "that some are accepted, and some refused");
    return EXIT_SUCCESS;
}
