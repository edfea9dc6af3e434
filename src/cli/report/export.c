#include "cli/report/export.h"

#include "io/failure.h"

bh_status export_check_options(const export_request *request, const char *output,
                               const bh_options *options, bh_error *error) {
    (void)output, (void)options;
    return request->file ? fail(error, BH_BAD_INPUT, "--export is not available yet") : BH_OK;
}

bh_status export_check_file(const export_request *request, const user_data *data, MPI_Comm comm,
                            const bh_options *options, bh_error *error) {
    (void)data, (void)comm;
    return export_check_options(request, NULL, options, error);
}

bh_status export_write(const export_request *request, const user_data *data, MPI_Comm comm,
                       const bh_options *options, bh_solver *solver, json_t *report,
                       bh_error *error) {
    (void)solver, (void)report;
    return export_check_file(request, data, comm, options, error);
}
