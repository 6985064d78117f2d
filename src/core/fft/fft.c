#include "core/fft/fft.h"

#include <glib.h>
#include <pthread.h>

int ts_fft_length(int least)
{
    static const int eighths[] = {8, 10, 12, 14};
    /* FFTW plans 192 and 384 at half the speed of these, which also fill the gaps. */
    static const int middling[] = {140, 160, 200, 224, 256, 280, 320, 400};
    if (least <= 2)
        return MAX(least, 1);
    for (size_t i = 0; least > 128 && i < G_N_ELEMENTS(middling); i++)
        if (middling[i] >= least)
            return middling[i];
    for (int scale = 1;; scale *= 2)
        for (size_t i = 0; i < G_N_ELEMENTS(eighths); i++)
            if (eighths[i] * scale >= least)
                return eighths[i] * scale;
}

const TsFft *ts_fft_get(int length)
{
    /* Only execution is thread-safe in FFTW. There are about four lengths to an octave, so few
     * plans. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static GHashTable *plans;
    pthread_mutex_lock(&lock);
    if (!plans)
        plans = g_hash_table_new(NULL, NULL);
    TsFft *fft = g_hash_table_lookup(plans, GINT_TO_POINTER(length));
    if (!fft) {
        fft = g_new0(TsFft, 1);
        fft->length = length;
        g_hash_table_insert(plans, GINT_TO_POINTER(length), fft);
        /* FFTW_ESTIMATE looks only at the arrays' alignment. MEASURE would plan for a second. */
        fftw_complex *in = fftw_alloc_complex(length), *out = fftw_alloc_complex(length);
        fft->forward = fftw_plan_dft_1d(length, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
        fft->backward = fftw_plan_dft_1d(length, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
        fftw_free(in);
        fftw_free(out);
    }
    pthread_mutex_unlock(&lock);
    return fft;
}
