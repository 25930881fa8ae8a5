/* Prints, for the bubble at one point, the status and then (re, im) of each order. */
#include <bubble.h>
#include <stdio.h>

int main(void)
{
    const double params[BUBBLE_NUM_PARAMS] = {10, 1, 1};
    double values[2 * BUBBLE_NUM_ORDERS];
    printf("%d\n", bubble_eval(params, values, NULL));
    for (int k = 0; k < 2 * BUBBLE_NUM_ORDERS; k++)
        printf("%.17g\n", values[k]);
    return 0;
}
