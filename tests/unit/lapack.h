/* The Fortran symbols, which every LAPACK has. The trailing arguments are the strings' lengths. */
#ifndef TESTS_LAPACK_H
#define TESTS_LAPACK_H

#include <stddef.h>

void dsygv_(const int *type, const char *job, const char *triangle, const int *n, double *a,
            const int *lda, double *b, const int *ldb, double *values, double *work,
            const int *lwork, int *info, size_t, size_t);
void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
void dpotri_(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
void dpbtf2_(const char *triangle, const int *n, const int *diagonals, double *band, const int *ld,
             int *info, size_t);

#endif
