/* The inner loop of a dense Cholesky factorisation, for kernels-body.h. */
#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));
G_STATIC_ASSERT(TS_PRODUCT_COLUMNS == 4);

/* Three quads of four columns fill AVX2's registers. */
#define MOST_QUADS (LANES > 4 ? 3 : 1)

INLINE void subtract_tile(const double *panel, size_t pitch, int depth, int first, int quads,
                          double *out)
{
    Quad sums[4][MOST_QUADS];
    for (int j = 0; j < 4; j++)
        for (int q = 0; q < quads; q++)
            sums[j][q] = ((const Quad *)(out + j * pitch + first))[q];
    for (int k = 0; k < depth; k++, panel += pitch)
        for (int j = 0; j < 4; j++)
            for (int q = 0; q < quads; q++)
                sums[j][q] -= panel[j] * ((const Quad *)(panel + first))[q];
    for (int j = 0; j < 4; j++)
        for (int q = 0; q < quads; q++)
            ((Quad *)(out + j * pitch + first))[q] = sums[j][q];
}

static void subtract_products(const double *panel, size_t pitch, int depth, int count, double *out)
{
    int first = 0;
    for (; first + 4 * MOST_QUADS <= count; first += 4 * MOST_QUADS)
        subtract_tile(panel, pitch, depth, first, MOST_QUADS, out);
    for (; first < count; first += 4)
        subtract_tile(panel, pitch, depth, first, 1, out);
}
