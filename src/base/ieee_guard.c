/* Stops a build whose arithmetic would give wrong numbers. See cmake/floating_point.cmake. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) ||             \
    defined(__RECIPROCAL_MATH__)
#error "biharm needs IEEE arithmetic: compile it without -ffast-math, -Ofast and their parts"
#endif

_Static_assert(sizeof 0.1 == sizeof(double), "compile biharm without -fsingle-precision-constant");
