// Annealing over the machines' sequences, as one would first write it. Each move changes the
// sequences, times every stage from the first that changed, and is undone if it is refused.
//
// It reads a shop and a plan from bench/lines.py, and prints the plan's weighted tardiness and the
// moves per second. Its arguments are the seconds to run and the temperature.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <random>
#include <vector>

using Row = std::vector<int>;
using Table = std::vector<Row>;

struct Machine {
    Row times;   // by job, and negative if it cannot run here
    Row pauses;  // from and until of each
};

int n, m, n_families;
Row release, due, weights, families;
Table lags;
Table setups;  // [stage][before * n_families + after], with a last `before` for no job
std::vector<std::vector<Machine>> machines;
std::vector<Table> plan, kept_plan;  // [stage][unit]: the jobs in turn
Table arrivals, kept_arrivals;       // [stage][job], and last the completions
std::mt19937 random_bits(1);

int below(int bound) { return (uint64_t)random_bits() * bound >> 32; }

Row read_row(int count) {
    Row row(count);
    for (int& x : row) std::cin >> x;
    return row;
}

Row read_list() { return read_row(read_row(1)[0]); }

int end_of_work(const Row& pauses, int start, int time) {
    int end = start + time;
    for (size_t i = 0; i < pauses.size() && pauses[i] < std::max(end, start + 1); i += 2) {
        if (pauses[i] > start) {
            end += pauses[i + 1] - pauses[i];
        } else if (pauses[i + 1] > start) {
            start = pauses[i + 1];
            end = start + time;
        }
    }
    return end;
}

template <bool may_pause>
void time_machine(int stage, const Machine& machine, const Row& jobs) {
    const int *times = machine.times.data(), *lag = lags[stage].data(), *family = families.data();
    const int *arrival = arrivals[stage].data(), *table = setups[stage].data(), size = n_families;
    int *onward = arrivals[stage + 1].data(), free = 0, last = size;
    for (int job : jobs) {
        int setup = table[last * size + family[job]];
        int ready = may_pause ? end_of_work(machine.pauses, free, setup) : free + setup;
        int start = std::max(ready, arrival[job]);
        free = may_pause ? end_of_work(machine.pauses, start, times[job]) : start + times[job];
        onward[job] = free + lag[job];
        last = family[job];
    }
}

long time_from(int first) {
    for (int stage = first; stage < m; stage++) {
        for (size_t unit = 0; unit < plan[stage].size(); unit++) {
            const Machine& machine = machines[stage][unit];
            if (machine.pauses.empty()) time_machine<false>(stage, machine, plan[stage][unit]);
            else time_machine<true>(stage, machine, plan[stage][unit]);
        }
    }
    long value = 0;
    for (int job = 0; job < n; job++) value += (long)weights[job] * std::max(arrivals[m][job] - due[job], 0);
    return value;
}

struct Place {
    int unit, at;
};

Place find(int stage, int job) {
    for (int unit = 0;; unit++) {
        const Row& jobs = plan[stage][unit];
        auto found = std::find(jobs.begin(), jobs.end(), job);
        if (found != jobs.end()) return {unit, int(found - jobs.begin())};
    }
}

bool can_run(int stage, int job, Place place) { return machines[stage][place.unit].times[job] >= 0; }

void insert(int stage, int job, int other, int behind) {
    Place from = find(stage, job), to = find(stage, other);
    if (job == other || !can_run(stage, job, to)) return;
    plan[stage][from.unit].erase(plan[stage][from.unit].begin() + from.at);
    if (from.unit == to.unit && from.at < to.at) to.at--;
    plan[stage][to.unit].insert(plan[stage][to.unit].begin() + to.at + behind, job);
}

void swap(int stage, int job, int other) {
    Place a = find(stage, job), b = find(stage, other);
    if (can_run(stage, job, b) && can_run(stage, other, a))
        std::swap(plan[stage][a.unit][a.at], plan[stage][b.unit][b.at]);
}

// Returns the first stage that changed.
int move() {
    int stage = below(m), kind = below(100), behind = below(2);
    const Row &own = plan[stage][below(plan[stage].size())], &others = plan[stage][below(plan[stage].size())];
    if (own.empty() || others.empty()) return m;
    int at = below(own.size()), near = at * others.size() / own.size() + below(7) - 3;
    int other = others[std::clamp<int>(near, 0, others.size() - 1)];
    int length = kind < 40 ? std::min<int>(2 + below(5), own.size() - at) : 1, run[6];
    std::copy_n(own.begin() + at, length, run);
    bool is_whole = below(100) < 75;
    int first = is_whole ? 0 : stage, last = is_whole ? m : stage + 1;
    for (int k = first; k < last; k++) {
        if (kind >= 70) swap(k, run[0], other);
        else for (int i = 0; i < length; i++) insert(k, run[behind ? length - 1 - i : i], other, behind);
    }
    return first;
}

void read_shop() {
    std::cin >> n >> m >> n_families;
    for (Row* row : {&release, &due, &weights, &families}) *row = read_row(n);
    for (int stage = 0; stage < m; stage++) {
        lags.push_back(read_row(n));
        setups.push_back(read_row(n_families * n_families));
        setups.back().resize((n_families + 1) * n_families);
        machines.emplace_back();
        plan.emplace_back();
        for (int count = read_row(1)[0]; count; count--) {
            machines.back().push_back({read_row(n), read_list()});
            plan.back().push_back(read_list());
        }
    }
}

int main(int, char** arguments) {
    double seconds = std::atof(arguments[1]), temperature = std::atof(arguments[2]), elapsed = 0;
    read_shop();
    arrivals.assign(m + 1, release);
    long value = time_from(0), moves = 0;
    std::cout << value << "\n";
    kept_plan = plan;
    kept_arrivals = arrivals;
    auto started = std::chrono::steady_clock::now();
    while (elapsed < seconds) {
        for (int i = 0; i < 1000; i++, moves++) {
            int first = move();
            long found = time_from(first);
            bool is_kept = found <= value || random_bits() < 0x1p32 * std::exp((value - found) / temperature);
            for (int stage = first; stage < m; stage++) {
                (is_kept ? kept_plan : plan)[stage] = (is_kept ? plan : kept_plan)[stage];
                (is_kept ? kept_arrivals : arrivals)[stage + 1] = (is_kept ? arrivals : kept_arrivals)[stage + 1];
            }
            if (is_kept) value = found;
        }
        elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    }
    std::cout << moves / elapsed << "\n";
}
