/* Evaluates I39 once on the AVX2 kernel, for a profiler: one_call RTOL CONTOUR S U M1SQ M2SQ. */
#include <stdlib.h>

#include "i39.h"

int main(int argc, char **argv)
{
    if (argc != 3 + I39_NUM_PARAMS)
        return I39_BAD_INPUT;
    i39_options options = {.rtol = atof(argv[1]), .contour = atoi(argv[2]), .kernel = 2, .direct = 1};
    double params[I39_NUM_PARAMS], values[2 * I39_NUM_ORDERS];
    for (int p = 0; p < I39_NUM_PARAMS; p++)
        params[p] = atof(argv[3 + p]);
    return i39_eval_with(params, values, NULL, &options, NULL);
}
