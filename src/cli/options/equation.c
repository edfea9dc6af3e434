#include "cli/options/equation.h"

#include "io/failure.h"

#include <string.h>

typedef struct {
    const char *reason;
    const char *names[10]; /* NULL ends them */
} refusal;

static const refusal refusals[] = {
    {"has no coefficients",
     {"rigidity", "rigidity-grid", "young", "thickness", "thickness-grid", "tension", "foundation",
      "foundation-grid", "poisson-ratio"}},
    {"is held only by --value, on the whole boundary",
     {"boundary", "support", "slope", "curvature", "edge-force", "edge-moment"}},
    {"is solved on a whole box of equal cells",
     {"opening", "breaks-x", "breaks-y", "refine-at", "refine-edges", "accuracy", "most-dofs"}},
    {"solves each patch exactly", {"local-solver"}},
};

bool option_is_for_plates_only(const char *name) {
    for (size_t n = 0; n < sizeof refusals / sizeof *refusals; n++)
        for (const char *const *known = refusals[n].names; *known; known++)
            if (strcmp(name, *known) == 0) return true;
    return false;
}

bh_status equation_check_options(bh_equation equation, const option_set *given, bh_error *error) {
    if (equation != BH_EQUATION_POISSON) return BH_OK;
    for (size_t n = 0; n < sizeof refusals / sizeof *refusals; n++)
        for (const char *const *name = refusals[n].names; *name; name++)
            if (options_given(given, *name))
                return fail(error, BH_BAD_INPUT, "--equation poisson %s; leave out --%s",
                            refusals[n].reason, *name);
    return BH_OK;
}
