/* Calls a library point by point, as a generator does. */
#include <stddef.h>

typedef int eval_function(const double *params, double *values, double *errors);

/* Gives the number of points that are not ok. */
long call_each(eval_function *eval, long count, long doubles, const double *params)
{
    double values[128], errors[64];
    long failures = 0;
    for (long i = 0; i < count; i++)
        failures += eval(params + i * doubles, values, errors) != 0;
    return failures;
}
