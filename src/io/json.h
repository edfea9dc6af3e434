/* Reports are trees of Jansson values. These constructors accept what Jansson's own refuse, and
 * return new references. */
#ifndef IO_JSON_H
#define IO_JSON_H

#include <jansson.h>
#include <stdint.h>

/* null if the value is not finite. */
json_t *json_number(double value);

/* null for NULL. Bytes that are not UTF-8, as a file's name may have, become question marks. */
json_t *json_text(const char *text);

json_t *json_numbers(const double *values, int count);
json_t *json_integers(const int64_t *values, int count);

/* An object with those of the named members that `object` has. The names end with NULL. */
json_t *json_pick(const json_t *object, ...) __attribute__((sentinel));

void json_set_number(json_t *object, const char *name, double value);

/* Takes over the value, and appends it unless the array has its equal. */
void json_append_if_new(json_t *array, json_t *value);

/* NaN and NULL where the value is of another type, or missing. */
double json_number_or_nan(const json_t *value);
double json_number_of(const json_t *object, const char *name);
const char *json_text_of(const json_t *object, const char *name);

/* Writes one line to standard output, with enough digits to give back every double. */
void json_print(const json_t *value);

#endif
