/* What the stand-ins for benchmarks and for random engines need of the runtime. */
#ifndef OPTRIAL_RUNTIME_H
#define OPTRIAL_RUNTIME_H

#ifdef __cplusplus
extern "C" {
#endif

/* As optrial_evaluate, for code that says how long its points are. */
void optrial_benchmark(const double *x, double *fitness, int dim, int n);

/* Return the seed that takes the place of `given` in the code's next seeding call. */
unsigned optrial_seed(unsigned long long given);

#ifdef __cplusplus
}
#endif

#endif
