/* Adds products of one line of values per direction to a vector. */
#include "gpu/assembly.h"
