#include "cli/commands/modes/settings.h"

#include "io/failure.h"

#include <math.h>
#include <string.h>

#define FIELD(member) .offset = offsetof(modes_settings, member)

static const option count = {
    "count", "N", OPTION_INTEGER, FIELD(count), "find the lowest N", .heading = "Modes"};
static const option mass = {"mass", "M", OPTION_REAL, FIELD(mass),
                            "per area, the same all over the plate"};
static const option density = {"density", "RHO", OPTION_REAL, FIELD(density),
                               "per volume, for a mass that follows the thickness"};
static const option compression = {"compression", "NX,NY[,NZ]", OPTION_POINT, FIELD(compression),
                                   "forces per length; a negative one pulls"};

_Static_assert(offsetof(modes_settings, common) == 0, "the offsets of solve's options must hold");

static bool is_inherited(const char *name) {
    static const char *const names[] = {"dim",
                                        "degree",
                                        "level",
                                        "cells",
                                        "size",
                                        "origin",
                                        "boundary",
                                        "support",
                                        "rigidity",
                                        "tension",
                                        "foundation",
                                        "poisson-ratio",
                                        "penalty",
                                        "boundary-penalty",
                                        "precision",
                                        "tol",
                                        "max-iterations",
                                        "backend",
                                        "transport",
                                        "launch",
                                        "threads",
                                        "grid",
                                        "gather-below",
                                        "simd",
                                        "breaks-x",
                                        "breaks-y",
                                        "refine-at",
                                        "refine-edges",
                                        "rigidity-grid",
                                        "young",
                                        "thickness",
                                        "thickness-grid",
                                        "opening",
                                        "foundation-grid",
                                        "registration",
                                        "output",
                                        "config",
                                        "json",
                                        "quiet",
                                        "help",
                                        "version"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name, names[i]) == 0) return true;
    return false;
}

void modes_settings_init(modes_settings *settings, bool buckles) {
    *settings =
        (modes_settings){.buckles = buckles, .count = buckles ? 1 : 6, .mass = 1, .density = NAN};
    settings_init(&settings->common);
    settings->common.default_halvings = 2;
    settings->common.may_float = !buckles;
    option *next = settings->table;
    *next++ = count;
    *next++ = buckles ? compression : mass;
    if (!buckles) *next++ = density;
    const char *heading = NULL;
    for (const option *entry = settings->common.options.table; entry->name; entry++) {
        if (entry->heading) heading = entry->heading;
        if (!is_inherited(entry->name)) continue;
        *next = *entry;
        if (strcmp(entry->name, "poisson-ratio") == 0)
            next->help = "needed for free edges and a rigidity that varies";
        next++->heading = heading;
        heading = NULL;
    }
    settings->common.options.table = settings->table;
}

static bh_status resolve_density(modes_settings *settings, bh_error *error) {
    const solve_settings *common = &settings->common;
    if (!options_given(&common->options, "density")) return BH_OK;
    if (options_given(&common->options, "mass"))
        return fail(error, BH_BAD_INPUT, "--mass and --density both give the mass; leave one out");
    if (isnan(common->plate.young))
        return fail(error, BH_BAD_INPUT,
                    "--density needs a thickness; add --thickness and --young, or give --mass");
    if (!(settings->density > 0))
        return fail(error, BH_BAD_INPUT, "--density is %g; choose a positive one",
                    settings->density);
    settings->mass = NAN;
    return BH_OK;
}

bh_status modes_settings_resolve(modes_settings *settings, bh_error *error) {
    const bh_options *solver = &settings->common.solver;
    TRY(settings_resolve(&settings->common, error));
    if (!settings->buckles) return resolve_density(settings, error);
    if (settings->compression.count == solver->dim) return BH_OK;
    return fail(error, BH_BAD_INPUT, "give one force per direction, as in --compression 1,0%s",
                solver->dim == 3 ? ",0" : "");
}
