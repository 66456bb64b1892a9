/* The random engines of C++, each seeded from the run's seed whatever the code gives it. */
#include <random>
#include <type_traits>

#include "optrial_runtime.h"

namespace std {

template <class Engine> struct optrial_engine : Engine {
    template <class Seed> using if_number = typename enable_if<is_arithmetic<Seed>::value>::type;

    optrial_engine() : Engine(optrial_seed(0)) {}
    explicit optrial_engine(seed_seq &) : Engine(optrial_seed(0)) {}
    template <class Seed, class = if_number<Seed>>
    explicit optrial_engine(Seed given) : Engine(optrial_seed(given)) {}

    void seed(unsigned long long given = 0) { Engine::seed(optrial_seed(given)); }
    void seed(seed_seq &) { seed(); }
};

struct optrial_random_device {
    typedef unsigned result_type;
    static constexpr unsigned min() { return 0; }
    static constexpr unsigned max() { return ~0u; }
    double entropy() const { return 32; }
    unsigned operator()() { return optrial_seed(0); }
};

typedef optrial_engine<default_random_engine> optrial_default_random_engine;
typedef optrial_engine<knuth_b> optrial_knuth_b;
typedef optrial_engine<minstd_rand> optrial_minstd_rand;
typedef optrial_engine<minstd_rand0> optrial_minstd_rand0;
typedef optrial_engine<mt19937> optrial_mt19937;
typedef optrial_engine<mt19937_64> optrial_mt19937_64;
typedef optrial_engine<ranlux24> optrial_ranlux24;
typedef optrial_engine<ranlux48> optrial_ranlux48;

}  // namespace std

#define default_random_engine optrial_default_random_engine
#define knuth_b optrial_knuth_b
#define minstd_rand optrial_minstd_rand
#define minstd_rand0 optrial_minstd_rand0
#define mt19937 optrial_mt19937
#define mt19937_64 optrial_mt19937_64
#define random_device optrial_random_device
#define ranlux24 optrial_ranlux24
#define ranlux48 optrial_ranlux48
