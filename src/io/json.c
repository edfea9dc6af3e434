#include "io/json.h"

#include "io/failure.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

json_t *json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_text(const char *text) {
    if (!text) return json_null();
    json_t *string = json_string(text);
    if (string) return string;

    const size_t length = strlen(text);
    char *ascii = allocate_or_abort(length);
    for (size_t i = 0; i < length; i++) ascii[i] = (char)(text[i] & 0x80 ? '?' : text[i]);
    string = json_stringn(ascii, length);
    free(ascii);
    return string;
}

json_t *json_numbers(const double *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++) json_array_append_new(array, json_number(values[i]));
    return array;
}

json_t *json_integers(const int64_t *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++) json_array_append_new(array, json_integer(values[i]));
    return array;
}

json_t *json_pick(const json_t *object, ...) {
    json_t *picked = json_object();
    va_list names;
    va_start(names, object);
    for (const char *name; (name = va_arg(names, const char *));) {
        json_t *member = json_object_get(object, name);
        if (member) json_object_set(picked, name, member);
    }
    va_end(names);
    return picked;
}

void json_set_number(json_t *object, const char *name, double value) {
    json_object_set_new(object, name, json_number(value));
}

void json_append_if_new(json_t *array, json_t *value) {
    size_t i = 0;
    while (i < json_array_size(array) && !json_equal(json_array_get(array, i), value)) i++;
    if (i == json_array_size(array)) json_array_append(array, value);
    json_decref(value);
}

void json_print(const json_t *value) {
    json_dumpf(value, stdout, JSON_REAL_PRECISION(DBL_DECIMAL_DIG));
    putchar('\n');
}

double json_number_or_nan(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double json_number_of(const json_t *object, const char *name) {
    return json_number_or_nan(json_object_get(object, name));
}

const char *json_text_of(const json_t *object, const char *name) {
    return json_string_value(json_object_get(object, name));
}
