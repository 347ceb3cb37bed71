/* The real loops of programs/bench, in C for RISC-V. The argument names one. */
#include <math.h>
#include <stdio.h>
#include <string.h>

static double mandelbrot(void) {
    int count = 0;
    for (int row = 0; row < 600; row++)
        for (int column = 0; column < 600; column++) {
            double ci = row * (5.0 / 1024) - 1.46484375, cr = column * (5.0 / 1024) - 2.125, x = cr, y = ci;
            int left = 100;
            for (; left; left--) {
                double xx = x * x, yy = y * y;
                if (xx + yy > 4.0) break;
                y = x * y;
                y = y + y + ci;
                x = xx - yy + cr;
            }
            count += !left;
        }
    return count;
}

double bodies[5][7] = {
    {0.01, 0.02, 0.03, 0.001, -0.002, 0.001, 40.0},
    {5.0, 0.1, -0.1, 0.1, 2.8, -0.02, 0.04},
    {0.2, 9.5, -0.4, -2.0, 0.1, 0.01, 0.01},
    {-19.0, 0.3, -0.2, 0.1, -1.4, -0.01, 0.002},
    {0.4, -30.0, 0.2, 1.1, 0.1, -0.03, 0.002},
};

static double nbody(void) {
    for (int step = 0; step < 50000; step++) {
        for (int i = 0; i < 5; i++)
            for (int j = i + 1; j < 5; j++) {
                double *a = bodies[i], *b = bodies[j], d[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
                double square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2], scale = 0.001 / (square * sqrt(square));
                double by_a = a[6] * scale, by_b = b[6] * scale;
                for (int k = 0; k < 3; k++) a[3 + k] -= d[k] * by_b, b[3 + k] += d[k] * by_a;
            }
        for (int i = 0; i < 5; i++)
            for (int k = 0; k < 3; k++) bodies[i][k] += bodies[i][3 + k] * 0.001;
    }
    return bodies[0][0];
}

enum { N = 200 };
double a[N * N], b[N * N], c[N * N];

static double matrix(void) {
    double total = 0;
    for (int i = 0; i < N * N; i++) a[i] = (i % 17 - 7) / 3.0, b[i] = (i % 13 - 5) / 7.0;
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            double entry = 0;
            for (int k = 0; k < N; k++) entry += a[i * N + k] * b[k * N + j];
            total += c[i * N + j] = entry;
        }
    return total;
}

int main(int count, char **words) {
    if (count != 2) return 2;
    printf("%.17g\n", !strcmp(words[1], "mandelbrot") ? mandelbrot() : !strcmp(words[1], "nbody") ? nbody() : matrix());
}
