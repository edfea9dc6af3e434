/* The report as a person reads it, or pastes it into a message. */
#include "cli/commands/check/check.h"

#include <stdio.h>
#include <string.h>

static void print_versions(const json_t *versions) {
    static const char *const labels[][2] = {{"biharm", "biharm "},
                                            {"compiler", ", "},
                                            {"mpi", ", "},
                                            {"cuda_toolkit", ", CUDA "},
                                            {"cuda_driver", ", driver for CUDA "},
                                            {"nccl", ", NCCL "}};
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++) {
        const char *version = json_text_of(versions, labels[i][0]);
        if (version) printf("%s%s", labels[i][1], version);
    }
    putchar('\n');
}

static void print_survey(const json_t *report) {
    print_versions(json_object_get(report, "versions"));
    printf("Back end %s, transport %s\n", json_text_of(report, "backend"),
           json_text_of(report, "transport"));
    printf("Hosts %.0f, cores %.0f", json_number_of(report, "hosts"),
           json_number_of(report, "cores"));
    if (strcmp(json_text_of(report, "backend"), "cpu") == 0)
        printf(", threads per rank %.0f, kernels %s", json_number_of(report, "threads"),
               json_text_of(report, "simd"));
    putchar('\n');
    size_t i;
    const json_t *row;
    json_array_foreach (json_object_get(report, "notes"), i, row)
        printf("Note: %s\n", json_string_value(row));
    printf("\n%5s  %-20s %s\n", "rank", "host", "device");
    json_array_foreach (json_object_get(report, "ranks"), i, row)
        printf("%5zu  %-20s %s\n", i, json_text_of(row, "host"), json_text_of(row, "device"));
}

static void print_comparison(const json_t *row) {
    printf("%5.0f%8.0f  %-9s%7.0f /%3.0f%12.1e  ", json_number_of(row, "dim"),
           json_number_of(row, "degree"), json_text_of(row, "precision"),
           json_number_of(row, "iterations"), json_number_of(row, "cpu_iterations"),
           json_number_of(row, "difference"));
}

static void print_small_cases(const json_t *cases) {
    size_t i;
    const json_t *row;
    if (!json_array_size(cases)) return;
    puts("\nSmall meshes, against the CPU's portable kernels:\n"
         "  dim  degree  precision  iterations  difference");
    json_array_foreach (cases, i, row) {
        print_comparison(row);
        puts(has_passed(row) ? "ok" : "FAILED");
    }
}

static const char *verdict(const json_t *row, const char *name, const char *if_true) {
    const json_t *value = json_object_get(row, name);
    return json_is_null(value) ? "unused" : json_is_true(value) ? if_true : "FAILED";
}

static void print_large_cases(const json_t *cases) {
    size_t i;
    const json_t *row;
    if (!json_array_size(cases)) return;
    printf("\nLarge meshes, against the CPU, and bit for bit over %.0f solves and without graphs:\n"
           "  dim  degree  precision  iterations  difference      DoFs  levels split  CPU     "
           "repeats  graphs\n",
           json_number_of(json_array_get(cases, 0), "solves"));
    json_array_foreach (cases, i, row) {
        print_comparison(row);
        printf("%8.1e%8.0f of%3.0f  %-8s%-9s%s\n", json_number_of(row, "dofs"),
               json_number_of(row, "distributed_levels"), json_number_of(row, "levels"),
               verdict(row, "agrees_with_cpu", "agrees"), verdict(row, "repeats_identical", "same"),
               verdict(row, "launches_identical", "same"));
    }
}

static void print_product(const json_t *factors) {
    for (size_t i = 0; i < json_array_size(factors); i++)
        printf("%s%.0f", i ? "x" : "", json_number_or_nan(json_array_get(factors, i)));
}

static void print_speed(const json_t *report) {
    const json_t *solve = json_object_get(report, "solve"),
                 *exchange = json_object_get(report, "exchange");
    if (json_is_null(solve)) return;
    fputs("\nSpeed of the slowest rank, with ", stdout);
    print_product(json_object_get(solve, "cells"));
    printf(" cells of degree %.0f on ", json_number_of(solve, "degree"));
    print_product(json_object_get(solve, "grid"));
    puts(" ranks:");
    if (json_is_true(json_object_get(report, "emulated")))
        puts("  The GPU is EMULATED: these times say nothing of a device.");
    printf("  Solve      %.4g MDoF/s: %.0f DoFs in %.3g s, iterations %.0f%s\n",
           json_number_of(solve, "mdofs_per_second"), json_number_of(solve, "dofs"),
           json_number_of(solve, "seconds"), json_number_of(solve, "iterations"),
           json_is_true(json_object_get(solve, "graphs")) ? ", as graphs" : "");
    if (json_array_size(json_object_get(report, "ranks")) == 1)
        puts("  One rank has no exchange to measure.");
    if (json_is_null(exchange)) return;
    printf("  Latency    %.1f us for the smallest halo exchange, %.0f bytes, packing included\n",
           1e6 * json_number_of(exchange, "latency_seconds"),
           json_number_of(exchange, "latency_bytes"));
    printf("  Bandwidth  %.3g GB/s out of one rank: this mesh's halo, %.0f bytes, in %.1f us\n",
           json_number_of(exchange, "bytes_per_second") / 1e9, json_number_of(exchange, "bytes"),
           1e6 * json_number_of(exchange, "seconds"));
}

void print_check(const json_t *report) {
    print_survey(report);
    print_small_cases(json_object_get(report, "cases"));
    print_large_cases(json_object_get(report, "large_cases"));
    print_speed(report);
    if (has_passed(report)) puts("\nAll checks passed.");
}
