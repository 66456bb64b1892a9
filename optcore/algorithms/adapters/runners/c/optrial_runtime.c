/* What optrial.h promises, linked into every compiled algorithm. It speaks the binary protocol. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "optrial.h"
#include "optrial_runtime.h"

enum { FITNESS = 1, COUNTED = 5 };

/* The evaluator takes the objective's scale from the first values, so it must see them. */
enum { FIRST_VALUES = 64, MOST_UNCOUNTED = 4096 };

typedef double (*compiled_function)(const double *, intptr_t, intptr_t, intptr_t, intptr_t);

static optrial_run run;
static FILE *requests, *replies;
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

static compiled_function function; /* the problem's own, or null */
static intptr_t tables[3];
static long evaluations_left, values_seen, uncounted;
static double least = INFINITY;

static uint64_t seeding_calls;
static int own_seed_is_used;

static void leave(int status) {
    fflush(stdout);
    _exit(status);
}

static void receive(double *numbers, size_t count) {
    if (fread(numbers, sizeof(double), count, replies) < count) leave(0); /* The run is over. */
}

static void *of_the_c_library(const char *name) { return dlsym(RTLD_NEXT, name); }

static uint64_t mixed(uint64_t z) { /* SplitMix64 (Steele, Lea and Flood 2014) */
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9u;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBu;
    return z ^ (z >> 31);
}

static unsigned nth_seed(uint64_t n) {
    return (unsigned)(mixed(mixed(run.seed) + n * 0x9E3779B97F4A7C15u) >> 32);
}

/* The constructors of the code's globals may come here before anything else has run. */
static void join_run(void) {
    double head[3], *box;
    if (replies) return;
    setvbuf(stdout, NULL, _IOLBF, 0);
    replies = fopen(getenv("OPTRIAL_REPLIES"), "rb");
    requests = fopen(getenv("OPTRIAL_REQUESTS"), "wb");
    receive(head, 3);
    run.dim = (int)head[0];
    run.budget = (long)head[1];
    run.seed = (unsigned)head[2];
    box = malloc(2 * run.dim * sizeof(double));
    receive(box, 2 * run.dim);
    run.lower = box;
    run.upper = box + run.dim;
    ((void (*)(unsigned))of_the_c_library("srand"))(nth_seed(0));
    ((void (*)(unsigned))of_the_c_library("srandom"))(nth_seed(0));
    ((void (*)(long))of_the_c_library("srand48"))(nth_seed(0));
}

static void send_header(double kind, double size, double length) {
    double header[3] = {kind, size, length};
    fwrite(header, sizeof(double), 3, requests);
}

static void send_count(void) {
    if (uncounted) send_header(COUNTED, uncounted, 0);
    uncounted = 0;
}

static int is_inside(const double *x) {
    int inside = 1;
    for (int j = 0; j < run.dim; j++) inside &= (run.lower[j] <= x[j]) & (x[j] <= run.upper[j]);
    return inside;
}

/* Evaluate a point here, if the evaluator would do no more than count it. */
static int evaluate_directly(const double *x, double *fitness) {
    double value;
    if (!function || values_seen < FIRST_VALUES) return 0;
    if (evaluations_left < 2 || uncounted == MOST_UNCOUNTED || !is_inside(x)) return 0;
    value = function(x, run.dim, tables[0], tables[1], tables[2]);
    if (!(least <= value && value <= 1e50)) return 0;
    *fitness = value;
    uncounted++;
    return 1;
}

static void ask(const double *x, int n, double *fitness) {
    send_count();
    send_header(FITNESS, n, run.dim);
    fwrite(x, sizeof(double), (size_t)n * run.dim, requests);
    fflush(requests);
    receive(fitness, n);
    for (int i = 0; function && i < n; i++) {
        if (fabs(fitness[i]) < 1e50 && is_inside(x + (size_t)i * run.dim)) {
            least = fmin(least, fitness[i]);
            values_seen++;
        }
    }
}

void optrial_evaluate(const double *x, int n, double *fitness) {
    if (n < 1) return;
    pthread_mutex_lock(&turn);
    join_run();
    if (n > 1 || !evaluate_directly(x, fitness)) ask(x, n, fitness);
    evaluations_left -= n;
    pthread_mutex_unlock(&turn);
}

void optrial_benchmark(const double *x, double *fitness, int dim, int n) {
    join_run();
    if (dim != run.dim) {
        fprintf(stderr, "it asked for %d variables, and the problem has %d\n", dim, run.dim);
        leave(1);
    }
    optrial_evaluate(x, n, fitness);
}

double optrial_setting(const char *name, double fallback) {
    char variable[256];
    snprintf(variable, sizeof variable, "OPTRIAL_SETTING_%s", name);
    return getenv(variable) ? strtod(getenv(variable), NULL) : fallback;
}

unsigned optrial_seed(unsigned long long given) {
    join_run();
    if (given == run.seed && !own_seed_is_used) {
        own_seed_is_used = 1;
        return run.seed;
    }
    return nth_seed(++seeding_calls);
}

/* These hide the C library's functions from the algorithm. */

void srand(unsigned seed) { ((void (*)(unsigned))of_the_c_library("srand"))(optrial_seed(seed)); }

void srandom(unsigned seed) { ((void (*)(unsigned))of_the_c_library("srandom"))(optrial_seed(seed)); }

void srand48(long seed) { ((void (*)(long))of_the_c_library("srand48"))(optrial_seed(seed)); }

/* A generator of the code's own is often seeded from the clock, so that starts from the seed. */
time_t time(time_t *result) {
    static struct timespec first;
    struct timespec now;
    time_t seconds;
    join_run();
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!first.tv_sec && !first.tv_nsec) first = now;
    seconds = nth_seed(0) / 4 + now.tv_sec - first.tv_sec - (now.tv_nsec < first.tv_nsec);
    if (result) *result = seconds;
    return seconds;
}

/* The library's own would run the exit handlers of the Python process that this is a copy of. */
void exit(int status) {
    join_run();
    send_count();
    fflush(requests);
    leave(status);
    abort();
}

void optrial_enter(intptr_t left, intptr_t address, intptr_t a, intptr_t b, intptr_t c) {
    join_run();
    evaluations_left += left;
    function = (compiled_function)address;
    tables[0] = a, tables[1] = b, tables[2] = c;
    optrial_search(&run);
    exit(0);
}
