// Plain scalar code for shops with features: the yardstick of shop_speed.py and shops.py.
//
//   ./scalar_shops evaluate|insert|anneal SECONDS SEED < shop
//
// evaluate and insert print the value of the order 0, 1, 2, ... or of its best neighbour, and then
// the orders or whole neighbourhoods per second. anneal prints its best value. The input is what
// `shop_text` in scalar_shops.py writes. The criterion is the makespan or a weighted tardiness.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <random>
#include <string>
#include <vector>

namespace {

using Ints = std::vector<int>;
enum Flow { BUFFERED, BLOCKING, NO_WAIT, HYBRID, FIRST_COME };

int n, m, flow, makespan, n_families;
Ints times, due, weights, release, families, setups, units, windows, waits, skips;

double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Job n is no job, and has the last family.
const int* setups_of(int before, int job) {
    return &setups[(families[before] * n_families + families[job]) * (m + 1)];
}

int64_t with_cost(int64_t value, int job, int end) {
    return makespan ? std::max<int64_t>(value, end) : value + weights[job] * std::max(end - due[job], 0);
}

// Fronts have a last entry of zero. `step` is -1 in the mirrored shop, whose fronts are tails.
template <int FLOW, bool SETUPS, int STEP = 1>
int append(const int* front, int* next, int before, int job) {
    const int machines = m, first = STEP > 0 ? 0 : m - 1, *time = &times[job * m + first];
    const int* setup = SETUPS ? (STEP > 0 ? setups_of(before, job) : setups_of(job, before)) + first : nullptr;
    auto ready = [&](int k) { return front[k] + (SETUPS && k < machines ? setup[k * STEP] : 0); };
    int end = STEP > 0 ? release[job] : 0;
    if (FLOW == BLOCKING) end = std::max(end, ready(0));
    if (FLOW == NO_WAIT)
        for (int k = 0, ahead = 0; k < machines; ahead += time[k++ * STEP]) end = std::max(end, ready(k) - ahead);
    for (int k = 0; k < machines; ++k)
        next[k] = end = FLOW == BLOCKING ? std::max(end + time[k * STEP], ready(k + 1))
                                         : std::max(end, ready(k)) + time[k * STEP];
    return end;
}

// An order's value, from the fronts and values that are kept for a prefix.
template <int FLOW, bool SETUPS>
struct Line {
    Ints heads = Ints((n + 1) * (m + 1)), tails = heads, front = Ints(m + 1);
    std::vector<int64_t> values = std::vector<int64_t>(n + 1);

    void keep(const Ints& order, int from) {
        for (int i = from; i < int(order.size()); ++i) {
            int end = append<FLOW, SETUPS>(&heads[i * (m + 1)], &heads[(i + 1) * (m + 1)], i ? order[i - 1] : n, order[i]);
            values[i + 1] = with_cost(values[i], order[i], end);
        }
    }

    int64_t rest(const Ints& order, int from, int before, int64_t value) {
        for (int i = from; i < int(order.size()); before = order[i++])
            value = with_cost(value, order[i], append<FLOW, SETUPS>(front.data(), front.data(), before, order[i]));
        return value;
    }

    int64_t value(const Ints& order, int from) {
        std::copy_n(&heads[from * (m + 1)], m, front.begin());
        return rest(order, from, from ? order[from - 1] : n, values[from]);
    }

    // For the makespan, with Taillard's heads and tails.
    int64_t best_insertion(const Ints& others, int job, int removed_at) {
        int64_t best = INT64_MAX;
        keep(others, std::max(removed_at - 1, 0));
        for (int i = removed_at ? n - 1 - removed_at : 0; makespan && i < n - 1; ++i)
            append<FLOW, SETUPS, -1>(&tails[i * (m + 1)], &tails[(i + 1) * (m + 1)], i ? others[n - 1 - i] : n, others[n - 2 - i]);
        for (int i = 0; i < n; ++i) {
            int end = append<FLOW, SETUPS>(&heads[i * (m + 1)], front.data(), i ? others[i - 1] : n, job);
            if (makespan) {
                const int *tail = &tails[(n - 1 - i) * (m + 1)], *setup = SETUPS ? setups_of(job, i < n - 1 ? others[i] : n) : nullptr;
                for (int k = 0; k < m; ++k) end = std::max(end, front[k] + (SETUPS ? setup[k] : 0) + tail[m - 1 - k]);
            }
            best = std::min(best, makespan ? end : rest(others, i, job, with_cost(values[i], job, end)));
        }
        return best;
    }
};

// pgomea's dispatch rule, or else first come, first served.
template <int FLOW, bool SETUPS>
struct Stages {
    Ints arrivals, list, queue = Ints(n), free = Ints(n), lasts = Ints(n);

    void keep(const Ints&, int) {}
    int64_t best_insertion(const Ints&, int, int) { return 0; }

    void bring_forward(int* next, int window, int k) {
        int moment = *std::min_element(&free[0], &free[0] + units[k]), first = INT32_MAX, i = 0;
        if (arrivals[*next] <= moment + waits[k]) return;
        for (int j = 0; j < window; ++j) first = std::min(first, arrivals[next[j]]);
        while (arrivals[next[i]] > std::max(moment, first) + waits[k]) ++i;
        for (; i; --i) std::swap(next[i], next[i - 1]);
    }

    int64_t value(const Ints& order, int) {
        arrivals = release, list = order;
        for (int k = 0; k < m; ++k) {
            int count = 0;
            for (int i = 1; FLOW == FIRST_COME && k && i < n; ++i)
                for (int j = i; j && arrivals[list[j]] < arrivals[list[j - 1]]; --j) std::swap(list[j], list[j - 1]);
            for (int job : list) queue[count] = job, count += !skips[job * m + k];
            std::fill_n(&free[0], units[k], 0), std::fill_n(&lasts[0], units[k], n);
            for (int i = 0; i < count; ++i) {
                if (FLOW == HYBRID && k) bring_forward(&queue[i], std::min(windows[k], count - i), k);
                int job = queue[i], best = INT32_MAX, chosen = 0;
                for (int unit = 0; unit < units[k]; ++unit) {
                    int ready = free[unit] + (SETUPS ? setups_of(lasts[unit], job)[k] : 0);
                    if (ready < best) best = ready, chosen = unit;
                }
                arrivals[job] = free[chosen] = std::max(best, arrivals[job]) + times[job * m + k];
                lasts[chosen] = job;
            }
        }
        int64_t value = 0;
        for (int job : order) value = with_cost(value, job, arrivals[job]);
        return value;
    }
};

// Swap two jobs, or move one or a short run; half of the time, not far. Returns the first change.
int random_move(Ints& order, std::mt19937& random) {
    int kind = random() % 10, count = std::min<int>(kind < 8 ? 1 : 2 + random() % 3, n), places = n + 1 - count;
    int from = random() % places;
    int to = random() % 2 ? random() % places : std::clamp<int>(from + random() % 17 - 8, 0, places - 1);
    auto at = order.begin();
    if (kind < 3) std::swap(order[from], order[to]);
    else if (from < to) std::rotate(at + from, at + from + count, at + to + count);
    else std::rotate(at + to, at + from, at + from + count);
    return std::min(from, to);
}

// From the order by due date. The temperature falls geometrically, between these shares of the
// mean loss of a move.
template <class Shop>
int64_t anneal(Shop& shop, Ints order, double seconds, std::mt19937& random) {
    const double HOT = 0.1, COLD = 0.003, start = now();
    std::stable_sort(order.begin(), order.end(), [](int a, int b) { return std::max(due[a], release[a]) < std::max(due[b], release[b]); });
    shop.keep(order, 0);
    int64_t current = shop.value(order, 0), best = current;
    double loss = 1, spent;
    Ints trial;
    for (int i = 0; i < 200; ++i) {
        int from = random_move(trial = order, random);
        loss += std::abs(shop.value(trial, from) - current) / 200.0;
    }
    while ((spent = (now() - start) / seconds) < 1) {
        double temperature = loss * HOT * std::pow(COLD / HOT, spent);
        for (int i = 0; i < 100; ++i) {
            int from = random_move(trial = order, random);
            int64_t value = shop.value(trial, from);
            if (value > current && random() / 4294967296.0 >= std::exp((current - value) / temperature)) continue;
            order.swap(trial), shop.keep(order, from);
            best = std::min(best, current = value);
        }
    }
    return best;
}

template <class Shop>
void work(const std::string& task, double seconds, int seed) {
    Shop shop;
    std::mt19937 random(seed);
    Ints order(n);
    std::iota(order.begin(), order.end(), 0);
    if (task == "anneal") return void(std::cout << anneal(shop, order, seconds, random) << "\n");
    std::vector<Ints> orders(256, order);
    for (size_t i = 1; i < orders.size(); ++i) std::shuffle(orders[i].begin(), orders[i].end(), random);
    int64_t shown = INT64_MAX, rounds = 0, total = 0;
    const double start = now();
    for (; now() - start < seconds; ++rounds)
        if (task == "evaluate")
            for (const Ints& each : orders) total += shop.value(each, 0);
        else
            for (int i = 0; i < n; ++i) {
                Ints others(n - 1);
                for (int j = 0; j < n - 1; ++j) others[j] = j + (j >= i);
                shown = std::min(shown, shop.best_insertion(others, i, i));
            }
    double rate = rounds * (task == "evaluate" ? orders.size() : 1) / (now() - start);
    std::cout << total << " " << (task == "evaluate" ? shop.value(order, 0) : shown) << " " << rate << "\n";
}

template <bool SETUPS>
void work_on_flow(const std::string& task, double seconds, int seed) {
    void (*const by_flow[])(const std::string&, double, int) = {
        work<Line<BUFFERED, SETUPS>>, work<Line<BLOCKING, SETUPS>>, work<Line<NO_WAIT, SETUPS>>,
        work<Stages<HYBRID, SETUPS>>, work<Stages<FIRST_COME, SETUPS>>};
    by_flow[flow](task, seconds, seed);
}

}  // namespace

int main(int, char** arguments) {
    std::cin >> n >> m >> flow >> makespan >> n_families;
    for (Ints* numbers : {&times, &due, &weights, &release, &families, &setups, &units, &windows, &waits, &skips}) {
        size_t count;
        std::cin >> count;
        numbers->resize(count);
        for (int& number : *numbers) std::cin >> number;
    }
    (setups.empty() ? work_on_flow<false> : work_on_flow<true>)(arguments[1], std::stod(arguments[2]), std::stoi(arguments[3]));
}
