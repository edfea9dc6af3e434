/* The command line, config files and formulas. */
#include "fuzz.h"

#include "cli/options/config.h"
#include "cli/options/lists.h"
#include "io/text_file.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 64 };

static bool resolves(solve_settings *settings, bh_status status, bh_error *error) {
    if (status == BH_OK) status = settings_resolve(settings, error);
    json_decref(options_to_json(&settings->options));
    settings_free(settings);
    return fuzz_outcome(status, error);
}

static bool accepts_arguments(sample input) {
    char *text = fuzz_text(input), *arguments[MOST_ARGUMENTS] = {text};
    int count = 0;
    for (char *rest = text; rest && count < MOST_ARGUMENTS;)
        arguments[count++] = strsep(&rest, " ");
    bh_error error = {""};
    json_t *items = json_array();
    fuzz_outcome(list_parse("degrees", arguments[count - 1], items, &error), &error);
    json_decref(items);

    solve_settings settings;
    settings_init(&settings);
    error.message[0] = '\0';
    const bool accepted =
        resolves(&settings, options_parse(&settings.options, count, arguments, &error), &error);
    free(text);
    return accepted;
}

static bool accepts_config(sample input) {
    solve_settings settings;
    settings_init(&settings);
    settings.config = fuzz_file(input);
    bh_error error = {""};
    char *text;
    bh_status status = text_file_load(settings.config, 1 << 20, &text, &error);
    if (status == BH_OK) status = config_parse(&settings, text, &error);
    free(text);
    return resolves(&settings, status, &error);
}

static bool accepts_formula(sample input) {
    char *text = fuzz_text(input);
    expression formula = {.text = text};
    bh_error error = {""};
    const bool accepted =
        fuzz_outcome(expression_compile(&formula, "value", 3, true, &error), &error);
    fuzz_require(!strchr(error.message, '\n'), "a message of one line");
    if (accepted) {
        /* One that assigns to a variable would give another value the second time. */
        const double x[] = {0.25, 0.25};
        double values[8];
        const bh_grid grid = {.count = {2, 2, 2}, .x = {x, x, x}};
        formula.function.on_grid(&grid, values, formula.function.context);
        fuzz_require(!(values[0] < values[7] || values[0] > values[7]), "one value at one point");
    }
    expression_free(&formula);
    free(text);
    return accepted;
}

static const sample option_words[] = {SAMPLE(" "),
                                      SAMPLE("\n"),
                                      SAMPLE("\r"),
                                      SAMPLE("\0"),
                                      SAMPLE("="),
                                      SAMPLE(":"),
                                      SAMPLE(","),
                                      SAMPLE("x"),
                                      SAMPLE("-"),
                                      SAMPLE(".."),
                                      SAMPLE("\""),
                                      SAMPLE(" #"),
                                      SAMPLE("["),
                                      SAMPLE("0"),
                                      SAMPLE("9"),
                                      SAMPLE("e65"),
                                      SAMPLE("e308"),
                                      SAMPLE("e-320"),
                                      SAMPLE("2147483647"),
                                      SAMPLE("\u00d7"),
                                      SAMPLE("\ufeff"),
                                      SAMPLE("%s%n"),
                                      {0}};

static const sample argument_seeds[] = {
    SAMPLE("--cells 6x4 --size=2x1 --origin -1,0 --probe 0,0.5 --json --degree 3"),
    SAMPLE("--dim 3 --level 2 --grid 1x1x1 --point-load 0.5,0.5,0.5,1 --solver gmres --restart 9"),
    SAMPLE("--boundary supported,xmin=clamped --slope nx --curvature x*y --poisson-ratio 0.3"),
    SAMPLE("--patch-load 0,0,1,1,2 --disc-load 0.5,0.5,0.1,1 --line-load 0,0,1,1,3 --size 1x3"),
    SAMPLE("--breaks-x 0,0.5,1 --opening 0,0,0.2,0.3 --refine-at 1,1,2 --poisson-ratio 0"),
    SAMPLE("--preset paper --export u.csv --export-grid 9x9 --output u.h5 --load-file 2..4,f:5"),
    {0}};

static const sample config_seeds[] = {
    SAMPLE("; plate\n[mesh]\nCELLS = 6 \u00d7 4 # few\nsize: 2x1\nprobe = 1, 0.5\nprobe=0,0\n"),
    SAMPLE("\ufeffload = \"x \u2212 y\"\r\n\tmax_iterations = 50\r\nquiet = yes\r\n\x1a"),
    SAMPLE("\xff\xfel\0e\0v\0e\0l\0=\0\x33\0\n\0"),
    SAMPLE("\0\0\0d\0\0\0i\0\0\0m\0\0\0=\0\0\0\x33"),
    {0}};

static const sample formula_words[] = {
    SAMPLE("("),  SAMPLE(")"),      SAMPLE("(1+"),    SAMPLE("x+"),     SAMPLE("-"),
    SAMPLE("**"), SAMPLE("<"),      SAMPLE(">="),     SAMPLE("="),      SAMPLE("&&"),
    SAMPLE("||"), SAMPLE("?"),      SAMPLE(":"),      SAMPLE(","),      SAMPLE("max("),
    SAMPLE("e"),  SAMPLE("9"),      SAMPLE("."),      SAMPLE(" "),      SAMPLE("\n"),
    SAMPLE("\""), SAMPLE("\u00b2"), SAMPLE("\u207b"), SAMPLE("\u2264"), SAMPLE("\u03c0"),
    {0}};

static const sample formula_seeds[] = {
    SAMPLE("1e3 * (0.4 < x <= 0.6 && y != 1 || 0.5)"),
    SAMPLE("x > y ? max(x, -y, z ? 1 : 2) : nx < 0 ? (1 - x) / 3 : atan2(y, x)"),
    SAMPLE("SIN (\u03c0\u00b7x)\u00b2 \u2212 10\u207b\u00b3 \u00d7 y**-2^z"),
    {0}};

const fuzz_target fuzz_arguments = {"arguments", accepts_arguments, argument_seeds, option_words};
const fuzz_target fuzz_config = {"config", accepts_config, config_seeds, option_words};
const fuzz_target fuzz_formula = {"formula", accepts_formula, formula_seeds, formula_words};
