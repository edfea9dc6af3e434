#include "cli/options/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 32, SHORTEST_ABBREVIATION = 3 };

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours, whatever the letters' case. */
static int edit_distance(const char *typed, const char *name) {
    const int rows = (int)strnlen(typed, LONGEST_NAME), columns = (int)strnlen(name, LONGEST_NAME);
    int edits[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= rows; i++) edits[i][0] = i;
    for (int j = 0; j <= columns; j++) edits[0][j] = j;
    for (int i = 1; i <= rows; i++)
        for (int j = 1; j <= columns; j++) {
            const int differs = tolower((unsigned char)typed[i - 1]) != name[j - 1];
            int least = smaller(edits[i - 1][j], edits[i][j - 1]) + 1;
            least = smaller(least, edits[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                least = smaller(least, edits[i - 2][j - 2] + 1);
            edits[i][j] = least;
        }
    return edits[rows][columns];
}

void suggestion_offer(suggestion *best, const char *name) {
    const int length = (int)strlen(name);
    const int shared = smaller((int)strlen(best->typed), length);
    const int tolerated = (length + 1) / 3;
    int distance = edit_distance(best->typed, name);
    /* One may abbreviate the other, as with tol and tolerance. */
    if (shared >= SHORTEST_ABBREVIATION && strncmp(best->typed, name, (size_t)shared) == 0)
        distance = smaller(distance, 1);
    if (distance > tolerated || (best->nearest && distance >= best->distance)) return;
    best->nearest = name;
    best->distance = distance;
}
