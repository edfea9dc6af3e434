/* The cycle only preconditions, so its form may differ from the system's. */
#ifndef BH_MG_CYCLE_FORM_H
#define BH_MG_CYCLE_FORM_H

#include "fem/form.h"

/* The same on every level. */
Form bh_cycle_form(const Form *system, const Mesh *mesh);

/* The weights of that form, with the scale of the system's. */
Weights bh_cycle_weights(const Form *system, const Mesh *mesh);

#endif
