/* The interface between optrial and an algorithm in C or C++. */
#ifndef OPTRIAL_H
#define OPTRIAL_H

#ifdef __cplusplus
extern "C" {
#endif

/* One run: minimise over the box, with at most `budget` evaluations. */
typedef struct optrial_run {
    int dim;
    const double *lower;
    const double *upper;
    long budget;
    unsigned seed;
} optrial_run;

/* You write this. It is called once, in a process of its own. */
void optrial_search(const optrial_run *run);

/* Evaluate n points, stored one after another. At the budget it does not return. */
void optrial_evaluate(const double *x, int n, double *fitness);

/* Return the study's value for a setting, or `fallback` if it gives none. */
double optrial_setting(const char *name, double fallback);

#ifdef __cplusplus
}
#endif

#endif
