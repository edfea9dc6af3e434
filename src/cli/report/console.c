#include "cli/report/console.h"

#include "biharm.h"
#include "cli/report/accuracy.h"
#include "cli/report/plate.h"
#include "io/failure.h"
#include "io/moments.h"
#include "io/shear.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static void print_count(FILE *stream, const json_t *object, const char *name, const char *noun) {
    const json_int_t count = json_integer_value(json_object_get(object, name));
    fprintf(stream, "%" JSON_INTEGER_FORMAT " %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_joined(FILE *stream, const json_t *object, const char *name, const char *joint) {
    const json_t *array = json_object_get(object, name);
    for (size_t i = 0; i < json_array_size(array); i++)
        fprintf(stream, "%s%.10g", i > 0 ? joint : "",
                json_number_or_nan(json_array_get(array, i)));
}

static const char *measure_of(const json_t *report, bool heading) {
    if (strcmp(json_text_of(report, "solver"), "fmg") == 0)
        return heading ? "Last change" : "last change";
    if (strcmp(json_text_of(report, "stop"), "residual") == 0)
        return heading ? "Relative residual" : "relative residual";
    return heading ? "Algebraic error" : "algebraic error";
}

static bool is_poisson(const json_t *report) {
    return strcmp(json_text_of(report, "equation"), "poisson") == 0;
}

static const char *problem_of(const json_t *report) {
    const char *problem = json_text_of(report, "problem");
    if (!is_poisson(report)) return problem;
    return strcmp(problem, "sine") == 0 ? "Poisson's equation, sine" : "Poisson's equation";
}

void print_version(void) {
    printf("biharm %s\n", bh_version());
}

void print_machine(FILE *stream, const json_t *report) {
    fputs("Machine     ", stream);
    print_count(stream, report, "ranks", "rank");
    const bool on_cpu = strcmp(json_text_of(report, "backend"), "cpu") == 0;
    if (on_cpu) {
        fputs(" with ", stream);
        print_count(stream, report, "threads", "thread");
    }
    fprintf(stream, ", %s (%s)", json_text_of(report, "backend"),
            json_text_of(report, on_cpu ? "simd" : "transport"));
}

void print_setup(const json_t *report) {
    fprintf(stderr, "Problem     %s, on a box of ", problem_of(report));
    print_joined(stderr, report, "size", " x ");
    fputs("\nMesh        ", stderr);
    print_joined(stderr, report, "cells", " x ");
    fprintf(stderr, " cells of degree %g, ", json_number_of(report, "degree"));
    print_count(stderr, report, "dofs", "DoF");
    fputs(", ", stderr);
    print_count(stderr, report, "levels", "level");
    fputc('\n', stderr);
    print_plate(stderr, report);
    print_machine(stderr, report);
    fprintf(stderr, ", %s precision\n", json_text_of(report, "precision"));
    fprintf(stderr, "Method      %s, %s", json_text_of(report, "solver"),
            json_text_of(report, "smoother"));
    if (!is_poisson(report)) fprintf(stderr, " with %s", json_text_of(report, "local_solver"));
    fprintf(stderr, ", omega %g, ", json_number_of(report, "omega"));
    print_count(stderr, report, "steps", "step");
    fprintf(stderr, ", %s cycle, start: %s\n", json_text_of(report, "cycle"),
            json_text_of(report, "start"));
    if (json_text_of(report, "note"))
        fprintf(stderr, "Note        %s\n", json_text_of(report, "note"));
    fputc('\n', stderr);
    fprintf(stderr, "Iteration   %s\n", measure_of(report, true));
}

void print_iteration(int iteration, double estimate, void *context) {
    (void)context;
    fprintf(stderr, "%9d   %.2e\n", iteration, estimate);
}

static void print_convergence(const json_t *report) {
    const json_t *history = json_object_get(report, "history");
    const bool converged = json_is_true(json_object_get(report, "converged"));
    fputs(converged ? "Converged   in " : "NOT CONVERGED after ", stdout);
    print_count(stdout, report, "iterations", "iteration");
    printf(", %s %.1e\n", measure_of(report, false),
           json_number_or_nan(json_array_get(history, json_array_size(history) - 1)));
}

static void print_mesh_error(double error) {
    if (!isnan(error)) printf(" +- %.1e", error);
}

static void print_shear(const json_t *probe) {
    const json_t *shear = json_object_get(probe, "shear");
    if (json_text_of(probe, "shear_note")) {
        printf("\n%14s(%s)", "", json_text_of(probe, "shear_note"));
        return;
    }
    for (int n = 0; shear && n < SHEARS; n++) {
        printf("\n%14sQ%s  = %.8e", "", shear_names[n], json_number_of(shear, shear_names[n]));
        print_mesh_error(
            json_number_of(json_object_get(probe, "shear_mesh_error"), shear_names[n]));
    }
}

enum { MOST_SUPPORTS_SHOWN = 20 };

static void print_supports(const json_t *forces, const json_t *points) {
    for (size_t i = 0; i < json_array_size(forces) && i < MOST_SUPPORTS_SHOWN; i++) {
        const json_t *point = json_array_get(points, i);
        printf("%-12s%.6g at (%.10g, %.10g)\n", i == 0 ? "Supports" : "",
               json_number_or_nan(json_array_get(forces, i)),
               json_number_or_nan(json_array_get(point, 0)),
               json_number_or_nan(json_array_get(point, 1)));
    }
    if (json_array_size(forces) > MOST_SUPPORTS_SHOWN)
        printf("%-12sand %zu more; see --json\n", "",
               json_array_size(forces) - MOST_SUPPORTS_SHOWN);
}

static void print_reactions(const json_t *report) {
    json_t *reactions = json_object_get(report, "reactions"), *force;
    const char *name, *joint = is_poisson(report) ? "Fluxes      " : "Reactions   ";
    json_object_foreach (json_object_get(reactions, "faces"), name, force) {
        printf("%s%s %.6g", joint, name, json_number_or_nan(force));
        joint = ", ";
    }
    const json_t *config = json_object_get(report, "config"),
                 *supports = json_object_get(reactions, "supports");
    double sum = 0;
    for (size_t i = 0; i < json_array_size(supports); i++)
        sum += json_number_or_nan(json_array_get(supports, i));
    if (json_array_size(supports) > 0) {
        printf("%ssupports %.6g", joint, sum);
        joint = ", ";
    }
    const json_t *range = json_object_get(json_object_get(report, "plate"), "foundation_range");
    if (json_number_or_nan(json_array_get(range, 1)) > 0)
        printf("%sfoundation %.6g", joint, json_number_of(reactions, "foundation"));
    putchar('\n');
    print_supports(supports, json_object_get(config, "support"));
}

static void print_probes(const json_t *report) {
    const json_t *probes = json_object_get(report, "probes");
    for (size_t i = 0; i < json_array_size(probes); i++) {
        const json_t *probe = json_array_get(probes, i);
        printf("%-12su(", i == 0 ? "Solution" : "");
        print_joined(stdout, probe, "point", ", ");
        printf(") = %.11e", json_number_of(probe, "value"));
        print_mesh_error(json_number_of(probe, "mesh_error"));
        if (i == 0 && json_is_real(json_object_get(probe, "mesh_error")))
            fputs(" (mesh error)", stdout);
        const json_t *moments = json_object_get(probe, "moments");
        for (int n = 0; moments && n < MOMENTS; n++) {
            printf("\n%14sM%s = %.8e", "", moment_names[n],
                   json_number_of(moments, moment_names[n]));
            print_mesh_error(
                json_number_of(json_object_get(probe, "moments_mesh_error"), moment_names[n]));
        }
        print_shear(probe);
        putchar('\n');
    }
}

static void print_extremes(const json_t *report) {
    json_t *extremes = json_object_get(report, "extremes"), *pair;
    const char *name, *heading = "Extremes";
    json_object_foreach (extremes, name, pair) {
        for (int end = 0; end < 2; end++, heading = "") {
            const char *which = end ? "max" : "min";
            const json_t *extreme = json_object_get(pair, which);
            printf("%-12s%s %s%-2s %13.6e", heading, which, *name == 'u' ? "u" : "M",
                   *name == 'u' ? "" : name, json_number_of(extreme, "value"));
            print_mesh_error(json_number_of(extreme, "mesh_error"));
            fputs(" at (", stdout);
            print_joined(stdout, extreme, "point", ", ");
            puts(")");
        }
    }
}

static void print_warnings(const json_t *report) {
    const json_t *warnings = json_object_get(report, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        printf("Warning     %s\n", json_string_value(json_array_get(warnings, i)));
}

static void print_errors(const json_t *report) {
    if (!json_object_get(report, "error_l2")) return;
    printf("Error       L2 %.4e", json_number_of(report, "error_l2"));
    if (json_object_get(report, "error_h1"))
        printf(", H1 %.4e, %s %.4e", json_number_of(report, "error_h1"),
               is_poisson(report) ? "energy" : "H2",
               json_number_of(report, is_poisson(report) ? "error_energy" : "error_h2"));
    putchar('\n');
}

static bh_error printable(const char *name) {
    bh_error text = {""};
    append_message(&text, "%s", name); /* masks control characters */
    return text;
}

static const char *launch_of(const json_t *report) {
    if (strcmp(json_text_of(report, "backend"), "cpu") == 0) return "";
    return json_is_true(json_object_get(report, "graphs")) ? ", with graphs" : ", without graphs";
}

static void print_cost(const json_t *report) {
    const json_t *seconds = json_object_get(report, "seconds");
    printf("Time        set-up %.3f s, solve %.3f s (%.3g MDoF/s)%s\n",
           json_number_of(seconds, "setup"), json_number_of(seconds, "solve"),
           json_number_of(report, "mdofs_per_second"), launch_of(report));
    printf("Memory      %.0f MB at the peak\n", json_number_of(report, "peak_memory_bytes") / 1e6);
    if (json_text_of(report, "output"))
        printf("Output      %s, written in %.3f s\n",
               printable(json_text_of(report, "output")).message,
               json_number_of(seconds, "output"));
    if (json_text_of(report, "export"))
        printf("Export      %s\n", printable(json_text_of(report, "export")).message);
}

void print_summary(const json_t *report) {
    print_convergence(report);
    print_accuracy(report);
    printf("Load        total force %.10g\n", json_number_of(report, "total_force"));
    print_reactions(report);
    print_probes(report);
    print_extremes(report);
    print_errors(report);
    print_cost(report);
    print_warnings(report);
}
