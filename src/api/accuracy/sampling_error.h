/* What one of this rank's cells shows of the error from sampling the coefficients. The system's p
 * holds the sampling difference. Both functions are local. */
#ifndef BH_API_ACCURACY_SAMPLING_ERROR_H
#define BH_API_ACCURACY_SAMPLING_ERROR_H

#include "api/accuracy/doubts.h"
#include "api/accuracy/in_cell.h"

/* What holds anywhere in the cell. */
Doubt bh_sampling_in_cell(const InCell *in);

/* Where the rigidity has a slope, a moment's error changes sign within the cell. This is that part,
 * at the reading itself; between cells it mostly cancels. */
Doubt bh_sampling_at_point(const InCell *in);

#endif
