#include "io/grids/raw_numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

raw_type raw_type_of(const char *code) {
    if (!code[0] || !strchr("<>|=", code[0]) || !code[1]) return (raw_type){0};
    const long bytes = strtol(code + 2, NULL, 10);
    const bool usual = bytes == 2 || bytes == 4 || bytes == 8;
    const char foreign = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<';
    raw_type type = {NUMBER_NONE, (int)bytes, code[0] == foreign};
    if (code[1] == 'f' && (usual || bytes == sizeof(long double))) type.kind = NUMBER_FLOAT;
    if (code[1] == 'i' && (usual || bytes == 1)) type.kind = NUMBER_SIGNED;
    if ((code[1] == 'u' || code[1] == 'b') && (usual || bytes == 1)) type.kind = NUMBER_UNSIGNED;
    return type;
}

/* IEEE 754 binary16 has a sign, 5 bits of exponent and 10 of fraction. */
static double half_precision(unsigned bits) {
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    double size = exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
    if (exponent == 31) size = fraction ? NAN : INFINITY;
    return bits >> 15 ? -size : size;
}

double raw_number(raw_type type, const unsigned char *bytes) {
    union {
        unsigned char bytes[MOST_RAW_BYTES];
        int8_t i1;
        int16_t i2;
        int32_t i4;
        int64_t i8;
        uint16_t u2;
        uint32_t u4;
        uint64_t u8;
        float f4;
        double f8;
        long double longest;
    } as = {{0}};
    if (type.swapped)
        for (int i = 0; i < type.bytes; i++) as.bytes[i] = bytes[type.bytes - 1 - i];
    else
        memcpy(as.bytes, bytes, type.bytes);
    const bool is_signed = type.kind == NUMBER_SIGNED, is_float = type.kind == NUMBER_FLOAT;
    switch (type.bytes) {
    case 1:
        return is_signed ? (double)as.i1 : (double)as.bytes[0];
    case 2:
        if (is_float) return half_precision(as.u2);
        return is_signed ? (double)as.i2 : (double)as.u2;
    case 4:
        if (is_float) return as.f4;
        return is_signed ? (double)as.i4 : (double)as.u4;
    case 8:
        if (is_float) return as.f8;
        return is_signed ? (double)as.i8 : (double)as.u8;
    default:
        return (double)as.longest;
    }
}
