/* The paper's recipe as written: the kernel, and three radix-2 FFTs, all in 512-bit MPFR on one
 * thread. Usage: baseline MASK TAU_IN_CELLS. Prints its time, and its largest difference from the
 * digits engine over the nodes that have 40 bits to spare. */
#include <math.h>
#include <mpfr.h>
#include <stdio.h>

#include "io/read.h"

#define BITS 512
#define NEAR MPFR_RNDN

typedef struct {
    mpfr_t re, im;
} Complex;

static Complex *new_array(size_t count)
{
    Complex *array = g_new(Complex, count);
    for (size_t i = 0; i < count; i++) {
        mpfr_inits2(BITS, array[i].re, array[i].im, (mpfr_ptr)NULL);
        mpfr_set_zero(array[i].re, 1);
        mpfr_set_zero(array[i].im, 1);
    }
    return array;
}

static void multiply(Complex *out, const Complex *a, const Complex *b)
{
    mpfr_fmms(out->re, a->re, b->re, a->im, b->im, NEAR);
    mpfr_fmma(out->im, a->re, b->im, a->im, b->re, NEAR);
}

static void swap(Complex *a, Complex *b)
{
    mpfr_swap(a->re, b->re);
    mpfr_swap(a->im, b->im);
}

static void envelope_line(Complex *line, size_t stride, size_t length, const Complex *roots,
                          Complex *term)
{
    for (size_t i = 1, j = 0; i < length; i++) {
        size_t bit = length >> 1;
        for (; j & bit; bit >>= 1)
            j ^= bit;
        j |= bit;
        if (i < j)
            swap(&line[i * stride], &line[j * stride]);
    }
    for (size_t half = 1; half < length; half *= 2) {
        for (size_t i = 0; i < length; i++) {
            if (i & half)
                continue;
            Complex *even = &line[i * stride], *odd = &line[(i + half) * stride];
            multiply(term, odd, &roots[i % half * (length / 2 / half)]);
            mpfr_sub(odd->re, even->re, term->re, NEAR);
            mpfr_sub(odd->im, even->im, term->im, NEAR);
            mpfr_add(even->re, even->re, term->re, NEAR);
            mpfr_add(even->im, even->im, term->im, NEAR);
        }
    }
}

static void transform(Complex *square, size_t length, const Complex *roots, Complex *term)
{
    for (size_t i = 0; i < length; i++)
        envelope_line(square + i * length, 1, length, roots, term);
    for (size_t i = 0; i < length; i++)
        envelope_line(square + i, length, length, roots, term);
}

/* Replaces the 0/1 sources with S. The process ends soon, so the arrays are left to it. */
static void paper_recipe(double *values, size_t side, double tau)
{
    size_t length = 2;
    while (length < 2 * side - 2)
        length *= 2;
    Complex *kernel = new_array(length * length), *image = new_array(length * length);
    Complex *roots = new_array(length / 2), *term = new_array(1);
    for (size_t i = 0; i < length / 2; i++) {
        mpfr_const_pi(term->re, NEAR);
        mpfr_mul_d(term->re, term->re, -2.0 * i / length, NEAR);
        mpfr_sin_cos(roots[i].im, roots[i].re, term->re, NEAR);
    }
    for (size_t j = 0; j < length; j++) {
        for (size_t i = 0; i < length; i++) {
            size_t x = MIN(i, length - i), y = MIN(j, length - j);
            mpfr_sqrt_ui(term->re, x * x + y * y, NEAR);
            mpfr_div_d(term->re, term->re, -tau, NEAR);
            mpfr_exp(kernel[j * length + i].re, term->re, NEAR);
            if (i < side && j < side)
                mpfr_set_d(image[j * length + i].re, values[j * side + i], NEAR);
        }
    }
    transform(kernel, length, roots, term);
    transform(image, length, roots, term);
    for (size_t i = 0; i < length * length; i++) {
        multiply(term, &image[i], &kernel[i]);
        mpfr_neg(term->im, term->im, NEAR); /* the inverse is the transform of the conjugate */
        swap(term, &image[i]);
    }
    transform(image, length, roots, term);
    for (size_t i = 0; i < side * side; i++) {
        mpfr_div_ui(term->re, image[i / side * length + i % side].re, length * length, NEAR);
        mpfr_log(term->re, term->re, NEAR);
        values[i] = -tau * mpfr_get_d(term->re, NEAR);
    }
}

int main(int argc, char **argv)
{
    g_assert_cmpint(argc, ==, 3);
    g_autoptr(GError) error = NULL;
    g_autoptr(TsInput) input = ts_read_file(argv[1], NULL, NULL, &error);
    g_assert_no_error(error);
    g_autofree char *options = g_strdup_printf("precision=%d tau-cells=%s", BITS, argv[2]);
    g_autoptr(TsResult) result =
        ts_compute(input->shape, "distance,sources,exact", options, NULL, NULL, &error);
    g_assert_no_error(error);
    size_t side = result->grid.n[0];
    g_assert_cmpint(result->grid.n[1], ==, side);

    g_autofree double *values =
        g_memdup2(result->fields[TS_FIELD_SOURCES], side * side * sizeof(double));
    gint64 start = g_get_monotonic_time();
    paper_recipe(values, side, result->tau);
    double elapsed = (g_get_monotonic_time() - start) / 1000.0, worst = 0;
    double spare_to =
        (BITS - 40 - log2(1000 * ts_scene_source_count(result->scene) * result->tau)) *
        result->tau * G_LN2;
    for (size_t i = 0; i < side * side; i++) {
        double difference = fabs(values[i] - result->fields[TS_FIELD_DISTANCE][i]);
        if (result->fields[TS_FIELD_EXACT][i] < spare_to)
            worst = fmax(worst, isnan(difference) ? G_MAXFLOAT : difference);
    }
    printf("{\"ms\": %.1f, \"difference\": %g}\n", elapsed, worst);
    return 0;
}
