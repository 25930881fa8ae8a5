/* The vector kernel. Its parts are compiled as one unit, so that they inline into each other. */
#include "tay_nodes.simd.h"

#include "tay_integrand.simd.h"

#include "tay_gradient.simd.h"

#include "tay_tensor.simd.h"
