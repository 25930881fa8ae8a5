/* A finished run, as callers see it: the report, and the cells for `inspect`. */
#ifndef TAY_SHOW_H
#define TAY_SHOW_H

#include "tay_direct.h"
#include "tay_run.h"

void tay_fill_report(const tay_run *run, tay_report *report);
void tay_show_cells(const tay_run *run, const tay_observer *observer);

#endif
