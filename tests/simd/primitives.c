/* Compares each primitive of lanes.h with plain arithmetic, lane by lane. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lanes.h"

enum { ROUNDS = 2000, ROWS = 50, MOST = 64 };

#define EACH(count, condition)                                       \
    for (int i = 0; i < (count); i++)                                \
        if (!(condition)) {                                          \
            printf("lane %d: %s\n", i, #condition);                  \
            exit(1);                                                 \
        }
#define LANES(vector, expected) { store(out, vector); EACH(WIDTH, out[i] == (lane_t)(expected)) }
#define REALS(vector, expected) { store_reals(z, vector); EACH(REAL_WIDTH, z[i] == (float)(expected)) }
#define BITS_OF(count, word, expected) EACH(32, ((word) >> i & 1) == (i < (count) && (expected)))

static lane_t a[MOST], b[MOST], out[MOST];

static uint64_t draw(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state ^ state >> 32;
}

/* Often small, so that there are ties, and else from the whole range. */
static lane_t any_time(void) {
    uint64_t bits = draw() % 3 ? draw() : draw() % 4;
    return BY_LANE((lane_t)bits, (lane_t)bits, (lane_t)(bits % INT64_MAX / 8), (double)bits / 7);
}

static void check_arithmetic(vec u, vec v) {
    LANES(splat(a[0]), a[0])
    LANES(splat_spread(spread(a[0])), a[0])
    LANES(carried(u), a[i])
    LANES(add(u, v), a[i] + b[i])
    LANES(add_capped(u, v), sizeof(lane_t) == 2 && a[i] + b[i] > LANE_MAX ? LANE_MAX : a[i] + b[i])
    LANES(sub(u, v), a[i] - b[i])
    LANES(excess(u, v), a[i] > b[i] ? a[i] - b[i] : 0)
    LANES(vmax(u, v), a[i] > b[i] ? a[i] : b[i])
    LANES(vmin(u, v), a[i] < b[i] ? a[i] : b[i])
#if defined(LANE_U16) || defined(LANE_U32)
    LANES(mul(u, v), (uint32_t)a[i] * b[i])
    LANES(weigh(u, v), (uint32_t)a[i] * b[i] >> BY_LANE(16, 0, , ))
    LANES(common_bits(u, v), a[i] & b[i])
#endif
#if !FLOATING
    LANES(low_half(u), a[i] % (1LL << 4 * sizeof(lane_t)))
    LANES(high_half(u), a[i] >> 4 * sizeof(lane_t))
#endif
    total_t totals[MOST];
    sums running = no_sums();
    for (int i = 0; i < 4; i++) accumulate(&running, i % 2 ? v : u);
    store_sums(totals, running);
    EACH(WIDTH, totals[i] == (total_t)a[i] + b[i] + a[i] + b[i])
    lane_t factors[MOST]; /* small enough for the total to fit */
    for (int i = 0; i < WIDTH; i++) factors[i] = BY_LANE(b[i] / 2, b[i] / 8, (1LL << 61) / (a[i] + 1), b[i]);
    running = no_sums();
    accumulate(&running, v);
    for (int i = 0; i < 2; i++) accumulate_product(&running, u, load(factors));
    store_sums(totals, running);
    EACH(WIDTH, totals[i] == b[i] + (total_t)a[i] * factors[i] + (total_t)a[i] * factors[i])
    order_pair(&u, &v);
    LANES(u, a[i] < b[i] ? a[i] : b[i])
    LANES(v, a[i] < b[i] ? b[i] : a[i])
}

static void check_masks(vec u, vec v) {
    uint32_t bits = (uint32_t)draw(), words[32];
    BITS_OF(WIDTH, bits_of(lanes_in(bits)), bits >> i & 1)
    BITS_OF(WIDTH, bits_of(less(u, v)), a[i] < b[i])
    BITS_OF(WIDTH, bits_of(equal(vmin(u, v), v)), b[i] <= a[i])
    LANES(choose(lanes_in(bits), u, v), bits >> i & 1 ? a[i] : b[i])
    LANES(keep(lanes_in(bits), u), bits >> i & 1 ? a[i] : 0)
    for (int i = 0; i < 32; i++) words[i] = (uint32_t)draw();
    BITS_OF(32, words_with_bit(words, bits % 32), words[i] >> bits % 32 & 1)
}

static void check_narrowing(void) {
    int64_t jobs[40], first = draw() % 2 ? 0 : 64;
    uint32_t out[40];
    uint64_t expected = 0;
    size_t n = draw() % 41;
    for (size_t i = 0; i < n; i++) jobs[i] = (int64_t)(draw() % 200) - 20;
    for (size_t i = 0; i < n; i++)
        if (jobs[i] >= first && jobs[i] < first + 64) expected |= (uint64_t)1 << (jobs[i] - first);
    EACH(1, narrow_jobs(out, jobs, n, first) == expected)
    EACH((int)n, out[i] == (uint32_t)jobs[i])
}

static void check_rows(void) {
    lane_t table[ROWS * STRIP];
    int32_t rows[WIDTH];
    vec block[STRIP];
    for (int i = 0; i < ROWS * STRIP; i++) table[i] = any_time();
    for (int i = 0; i < WIDTH; i++) rows[i] = draw() % ROWS;
    load_rows(block, table, rows);
    for (int k = 0; k < STRIP; k++) LANES(block[k], table[rows[i] * STRIP + k])
    load_job_rows(block, table, rows);
    for (int k = 0; k < STRIP; k++) LANES(block[k], table[rows[i] * STRIP + k])
}

static void check_tables(void) {
    lane_t places[WIDTH], keys[WIDTH];
    int size = 1 + draw() % TABLE;
    for (int i = 0; i < WIDTH; i++) places[i] = draw() % MOST, keys[i] = table_key((int)places[i] % size);
    LANES(gather(a, load(places)), a[(int)places[i]])
    LANES(look_up(a, size, load(keys)), a[(int)places[i] % size])
}

static void check_reals(void) {
    float x[REAL_WIDTH], y[REAL_WIDTH], z[REAL_WIDTH];
    for (int i = 0; i < REAL_WIDTH; i++) {
        x[i] = (int)(draw() % 41) / 7.0f - 3, y[i] = (int)(draw() % 41) / 7.0f + 0.5f;
        a[i] = (lane_t)(draw() % INT32_MAX);
    }
    reals u = load_reals(x), v = load_reals(y);
    REALS(splat_real(x[0]), x[0])
    REALS(to_reals(a), a[i])
    REALS(add_reals(u, v), x[i] + y[i])
    REALS(sub_reals(u, v), x[i] - y[i])
    REALS(mul_reals(u, v), x[i] * y[i])
    REALS(div_reals(u, v), x[i] / y[i])
    REALS(max_reals(u, v), x[i] > y[i] ? x[i] : y[i])
    uint32_t bits = (uint32_t)draw();
    REALS(keep_reals(bits, u), bits >> i & 1 ? x[i] : 0)
    BITS_OF(REAL_WIDTH, reals_below(u, v), x[i] < y[i])
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < MOST; i++) a[i] = any_time(), b[i] = any_time();
        check_arithmetic(load(a), load(b));
        check_masks(load(a), load(b));
        check_narrowing();
        check_rows();
        check_tables();
        check_reals();
    }
    printf("%d bits\n", (int)(8 * sizeof(vec)));
    return 0;
}
