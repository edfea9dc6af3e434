/* The tables of a plate that varies. operators.h describes the functions that these stand for. */
#ifndef BH_BACKEND_VARYING_OPERATORS_H
#define BH_BACKEND_VARYING_OPERATORS_H

#include "backend/store.h"
#include "fem/form.h"

Operator bh_make_varying_operator(Store *store, const Basis *basis, const Form *form,
                                  const Mesh *mesh, const Weights *weights, wide mass, Real real);

bool bh_add_eigenbases(Store *store, const Basis *basis, const Form *form, const Weights *weights,
                       Box patches, bool corrected, Operator *matrix);

#endif
