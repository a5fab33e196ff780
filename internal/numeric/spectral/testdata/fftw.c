// Times a circular convolution by FFTW, for BenchmarkFilter: fftw PLANES ROWS COLS prints the least nanoseconds.
#include <complex.h>
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    int size[] = {atoi(argv[1]), atoi(argv[2]), atoi(argv[3])};
    size_t rows = (size_t)size[0] * size[1], pixels = rows * size[2], terms = rows * (size[2] / 2 + 1);
    float *image = fftwf_alloc_real(pixels);
    fftwf_complex *spectrum = fftwf_alloc_complex(terms), *gains = fftwf_alloc_complex(terms);
    fftwf_set_timelimit(2);
    fftwf_plan forward = fftwf_plan_dft_r2c(3, size, image, spectrum, FFTW_MEASURE);
    fftwf_plan backward = fftwf_plan_dft_c2r(3, size, spectrum, image, FFTW_MEASURE);
    for (size_t i = 0; i < pixels; i++) image[i] = i % 7;
    for (size_t k = 0; k < terms; k++) gains[k] = 1.0 / pixels;

    double least = 1e9;
    for (double end = seconds() + 1, began; (began = seconds()) < end;) {
        fftwf_execute(forward);
        for (size_t k = 0; k < terms; k++) spectrum[k] *= gains[k];
        fftwf_execute(backward);
        double taken = seconds() - began;
        if (taken < least) least = taken;
    }
    printf("%f\n", 1e9 * least);
}
