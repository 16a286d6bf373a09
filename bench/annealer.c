/* The compiled twin of `anneal` in annealer.py. */

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { INSERTION, SWAP, REVERSAL };
typedef double Objective(const int *order, int n, const void *data);

/* SplitMix64, as a number between 0 and 1. */
static double fraction(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (((z ^ z >> 31) >> 12) + 0.5) / 0x1p52;
}

static void make_move(int *trial, const int *order, int n, int move, uint64_t *random) {
    int i = n * fraction(random), j = n * fraction(random), step = i < j ? 1 : -1;
    memcpy(trial, order, n * sizeof(int));
    if (move == SWAP) trial[i] = order[j];
    else
        for (int k = i; k != j; k += step) trial[k] = order[move == REVERSAL ? i + j - k : k + step];
    trial[j] = order[i];
}

/* `order` is the start, and is overwritten. Returns the best value. */
double anneal(Objective *objective, const void *data, int *order, int n, int move, int evaluations,
              uint64_t random) {
    int trial[n];
    double value = objective(order, n, data), best = value, temperature = 0;
    for (int i = 0; i < 100; i++) {
        make_move(trial, order, n, move, &random);
        temperature += 0.3 * fabs(objective(trial, n, data) - value) / 100;
    }
    double cooling = pow(1.0 / 50, 1.0 / (evaluations - 102));
    for (int i = 101; i < evaluations; i++, temperature *= cooling) {
        make_move(trial, order, n, move, &random);
        double new_value = objective(trial, n, data);
        if (new_value - value <= -temperature * log(fraction(&random))) {
            memcpy(order, trial, sizeof trial);
            value = new_value;
            best = fmin(best, value);
        }
    }
    return best;
}
