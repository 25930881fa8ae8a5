/* Parts of the runtime that take little of a call's time, and so are optimised less. */
#if defined(__OPTIMIZE__) && !defined(__clang__)
#pragma GCC optimize("O1")
#endif

#include "tay_contour.c"
#include "tay_direct.c"
#include "tay_dispatch.c"
#include "tay_field.c"
#include "tay_hidden.c"
#include "tay_lattice.c"
#include "tay_race.c"
#include "tay_scales.c"
#include "tay_sheet.c"
#include "tay_shift.c"
#include "tay_show.c"
#include "tay_threads.c"
