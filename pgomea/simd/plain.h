/* The primitives of lanes.h in plain C, one lane wide, for every other processor. */
enum { WIDTH = 1, STRIP = 1, REAL_WIDTH = 1 };
typedef lane_t vec;
typedef uint32_t mask;
typedef total_t sums;
typedef float reals;

PRIMITIVE vec load(const lane_t *p) { return *p; }
PRIMITIVE void store(lane_t *p, vec v) { *p = v; }
PRIMITIVE vec splat(lane_t x) { return x; }
PRIMITIVE vec splat_spread(spread_t x) { return (lane_t)x; }
PRIMITIVE vec add(vec a, vec b) { return a + b; }
PRIMITIVE vec add_capped(vec a, vec b) { return BY_LANE(a + b < LANE_MAX ? a + b : LANE_MAX, a + b, a + b, a + b); }
PRIMITIVE vec sub(vec a, vec b) { return a - b; }
PRIMITIVE vec mul(vec a, vec b) { return BY_LANE((uint32_t), , , ) a * b; }
PRIMITIVE vec vmax(vec a, vec b) { return a > b ? a : b; }
PRIMITIVE vec vmin(vec a, vec b) { return a < b ? a : b; }
PRIMITIVE vec excess(vec a, vec b) { return vmax(a, b) - b; }
PRIMITIVE vec weigh(vec a, vec b) { return BY_LANE((uint32_t)a * b >> 16, a * b, a * b, a * b); }
PRIMITIVE vec common_bits(vec a, vec b) { return (vec)((int64_t)a & (int64_t)b); }
PRIMITIVE vec high_half(vec v) { return BY_LANE(v >> 8, v >> 16, v >> 32, v); }
PRIMITIVE vec zip_low(vec a, vec b) { (void)b; return a; }
PRIMITIVE vec zip_high(vec a, vec b) { (void)a; return b; }
PRIMITIVE vec load_blocks(const lane_t *table, const int32_t *rows) { return table[*rows]; }
PRIMITIVE vec load_job_blocks(const lane_t *table, const int32_t *jobs, size_t i) { return load_blocks(table, jobs + i); }
PRIMITIVE vec carried(vec v) { return v; }
PRIMITIVE void order_pair(vec *a, vec *b) {
    vec low = vmin(*a, *b);
    *b = vmax(*a, *b);
    *a = low;
}

PRIMITIVE mask lanes_in(uint32_t bits) { return bits & 1; }
PRIMITIVE uint32_t bits_of(mask m) { return m; }
PRIMITIVE mask less(vec a, vec b) { return a < b; }
PRIMITIVE mask equal(vec a, vec b) { return a == b; }
PRIMITIVE vec choose(mask m, vec a, vec b) { return m ? a : b; }
PRIMITIVE vec keep(mask m, vec a) { return m ? a : 0; }
PRIMITIVE uint32_t words_with_bit(const uint32_t *words, int bit) {
    uint32_t found = 0;
    for (int i = 0; i < 32; i++) found |= (words[i] >> bit & 1) << i;
    return found;
}

PRIMITIVE sums no_sums(void) { return 0; }
PRIMITIVE void accumulate(sums *s, vec v) { *s += v; }
PRIMITIVE void accumulate_product(sums *s, vec a, vec b) {
    *s += BY_LANE((int64_t)a * b, (int64_t)((uint64_t)a * b), (int64_t)((uint64_t)a * b), a * b);
}
PRIMITIVE void store_sums(total_t *out, sums s) { *out = s; }

PRIMITIVE reals load_reals(const float *p) { return *p; }
PRIMITIVE void store_reals(float *p, reals v) { *p = v; }
PRIMITIVE reals splat_real(float x) { return x; }
PRIMITIVE reals add_reals(reals a, reals b) { return a + b; }
PRIMITIVE reals sub_reals(reals a, reals b) { return a - b; }
PRIMITIVE reals max_reals(reals a, reals b) { return a > b ? a : b; }
PRIMITIVE reals mul_reals(reals a, reals b) { return a * b; }
PRIMITIVE reals div_reals(reals a, reals b) { return a / b; }
PRIMITIVE reals keep_reals(uint32_t bits, reals v) { return bits & 1 ? v : 0; }
PRIMITIVE uint32_t reals_below(reals a, reals b) { return a < b; }
PRIMITIVE reals to_reals(const lane_t *p) { return (float)*p; }
