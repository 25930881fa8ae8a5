/* Evaluates I39 once, for a profiler: one_call RTOL MAX_WORK CONTOUR KERNEL S U M1SQ M2SQ. */
#include <stdlib.h>

#include "i39.h"

int main(int argc, char **argv)
{
    if (argc != 5 + I39_NUM_PARAMS)
        return EXIT_FAILURE;
    i39_options options = {.rtol = atof(argv[1]), .max_work = atoll(argv[2]), .direct = 1,
                           .contour = atoi(argv[3]), .kernel = atoi(argv[4])};
    double params[I39_NUM_PARAMS], values[2 * I39_NUM_ORDERS];
    for (int p = 0; p < I39_NUM_PARAMS; p++)
        params[p] = atof(argv[5 + p]);
    return i39_eval_with(params, values, NULL, &options, NULL) > I39_INACCURATE;
}
