/* Wide SIMD for plain loops on the host, whichever back end solves. */
#ifndef BH_FEM_SIMD_H
#define BH_FEM_SIMD_H

/* Compiles a static function for each instruction set, and lets the loader choose. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define WIDEST_SIMD __attribute__((target_clones("avx512f", "fma", "default")))
#endif
#endif
#ifndef WIDEST_SIMD
#define WIDEST_SIMD
#endif

/* For what such a function calls, which would otherwise keep to the narrowest set. */
#define INLINED static inline __attribute__((always_inline))

#endif
