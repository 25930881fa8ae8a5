/* Parts of the runtime that every point goes through. They are compiled as one unit, since starting
 * the compiler is slow. */
#include "tay_adapt.c"
#include "tay_balance.c"
#include "tay_cell.c"
#include "tay_descent.c"
#include "tay_estimate.c"
#include "tay_guess.c"
#include "tay_map.c"
#include "tay_model.c"
#include "tay_point.c"
#include "tay_probe.c"
#include "tay_run.c"
#include "tay_search.c"
