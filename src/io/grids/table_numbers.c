#include "io/grids/table_numbers.h"

#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 400 };

/* Skips a whole part such as 12,345,678. Stays if it has no such groups. */
static const char *skip_groups(span cell, char mark) {
    const char *digits = cell.start + (*cell.start == '-' || *cell.start == '+'), *at = digits;
    while (at < cell.end && isdigit((unsigned char)*at)) at++;
    if (at == digits || at - digits > 3 || *digits == '0') return cell.start;
    const char *lead = at;
    while (cell.end - at >= 4 && at[0] == mark && strspn(at + 1, "0123456789") == 3) at += 4;
    return at > lead && (at == cell.end || *at == '.' || *at == ',') ? at : cell.start;
}

bool parse_number(span cell, char decimal_mark, double *value) {
    static locale_t plain; /* a caller may have set another */
    if (!plain) plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    if (cell.start == cell.end || cell.end - cell.start >= LONGEST_NUMBER) return false;
    const char group_mark = decimal_mark == '.' ? ',' : '.';
    const char *groups_end = skip_groups(cell, group_mark);
    if (groups_end == cell.start) groups_end = skip_groups(cell, ' ');
    char text[LONGEST_NUMBER], *out = text, *end;
    for (const char *at = cell.start; at < cell.end; at++) {
        if ((*at == group_mark || *at == ' ') && at < groups_end) continue;
        if (*at == group_mark || *at == 'x' || *at == 'X') return false;
        *out = *at;
        if (*at == decimal_mark) *out = '.';
        if (*at == 'D' || *at == 'd') *out = 'e'; /* Fortran's exponent */
        out++;
    }
    *out = '\0';
    *value = strtod_l(text, &end, plain);
    return end == out;
}

char decimal_mark_of(span cell) {
    const size_t length = cell.end - cell.start;
    if (!memchr(cell.start, '.', length) && !memchr(cell.start, ',', length)) return 0;
    double value;
    const bool point = parse_number(cell, '.', &value), comma = parse_number(cell, ',', &value);
    if (point == comma) return point ? '?' : 0;
    return point ? '.' : ',';
}

bool looks_like_value(span cell) {
    static const char *const missing[] = {"NA", "N/A", "null", "none", "-", "--", "?"};
    const size_t length = cell.end - cell.start;
    double value;
    if (parse_number(cell, '.', &value) || parse_number(cell, ',', &value)) return true;
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
        if (strlen(missing[i]) == length && strncasecmp(cell.start, missing[i], length) == 0)
            return true;
    return length > 1 && *cell.start == '#';
}
