/* Prints the status and eps^0 of two libraries. */
#include <bubble.h>
#include <i10.h>
#include <stdio.h>

int main(void)
{
    double a[2 * BUBBLE_NUM_ORDERS], b[2 * I10_NUM_ORDERS];
    int status = bubble_eval((double[]){10, 1, 1}, a, NULL);
    status |= i10_eval((double[]){20, 1, 0.5}, b, NULL);
    const double *first = a - 2 * BUBBLE_MIN_ORDER, *second = b - 2 * I10_MIN_ORDER;
    printf("%d %.17g %.17g %.17g %.17g\n", status, first[0], first[1], second[0], second[1]);
    return 0;
}
