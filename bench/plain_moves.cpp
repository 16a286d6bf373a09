// Plain scalar neighbourhoods that reuse prefixes, for the ratios of kernels.py.
//
//   ./plain_moves makespan-insertions|flowtime-insertions|flowtime-swaps SWEEPS < instance
//
// Prints the best neighbour of the order 0, 1, 2, ... and the whole neighbourhoods per second.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

namespace {

int n, m;
std::vector<int> times, order, heads, tails, front;
std::vector<int64_t> flows;

int append(const int* before, int* after, int job) {
    const int* row = &times[job * m];
    int end = 0;
    for (int k = 0, machines = m; k < machines; ++k) after[k] = end = std::max(end, before[k]) + row[k];
    return end;
}

void extend_heads(const std::vector<int>& jobs, int from) {
    for (int i = from; i < int(jobs.size()); ++i)
        flows[i + 1] = flows[i] + append(&heads[i * m], &heads[(i + 1) * m], jobs[i]);
}

// Tails are indexed by the number of jobs behind, so that they survive a removal ahead.
void extend_tails(const std::vector<int>& jobs, int from) {
    for (int i = from, size = jobs.size(); i < size; ++i) {
        const int *row = &times[jobs[size - 1 - i] * m], *before = &tails[i * m];
        int* after = &tails[(i + 1) * m];
        for (int k = m - 1, end = 0; k >= 0; --k) after[k] = end = std::max(end, before[k]) + row[k];
    }
}

int64_t flowtime_from(const std::vector<int>& jobs, int from) {
    int64_t total = 0;
    for (int i = from; i < int(jobs.size()); ++i) total += append(front.data(), front.data(), jobs[i]);
    return total;
}

int64_t insertions(bool makespan) {
    int64_t best = INT64_MAX;
    for (int job = 0; job < n; ++job) {
        std::vector<int> rest = order;
        rest.erase(rest.begin() + job);
        extend_heads(rest, std::max(job - 1, 0));
        if (makespan) extend_tails(rest, job == 0 ? 0 : n - 1 - job);
        for (int place = 0; place < n; ++place) {
            int64_t value = 0;
            if (makespan) {
                const int *row = &times[job * m], *head = &heads[place * m];
                const int* tail = &tails[(n - 1 - place) * m];
                int end = 0, span = 0;
                for (int k = 0; k < m; ++k) {
                    end = std::max(end, head[k]) + row[k];
                    span = std::max(span, end + tail[k]);
                }
                value = span;
            } else {
                value = flows[place] + append(&heads[place * m], front.data(), job);
                value += flowtime_from(rest, place);
            }
            if (place != job) best = std::min(best, value);
        }
    }
    return best;
}

int64_t swaps() {
    int64_t best = INT64_MAX;
    extend_heads(order, 0);
    for (int a = 0; a < n; ++a)
        for (int b = a + 1; b < n; ++b) {
            std::swap(order[a], order[b]);
            int64_t value = flows[a] + append(&heads[a * m], front.data(), order[a]);
            best = std::min(best, value + flowtime_from(order, a + 1));
            std::swap(order[a], order[b]);
        }
    return best;
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3 || !(std::cin >> n >> m)) return 2;
    times.resize(n * m);
    for (int& time : times) std::cin >> time;
    order.resize(n), front.resize(m), flows.resize(n + 1);
    heads.resize((n + 1) * m), tails.resize((n + 1) * m);
    std::iota(order.begin(), order.end(), 0);

    std::string kind = argv[1];
    int sweeps = std::stoi(argv[2]);
    int64_t best = INT64_MAX;
    auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < sweeps; ++i)
        best = std::min(best, kind == "flowtime-swaps" ? swaps() : insertions(kind[0] == 'm'));
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::cout << best << ' ' << sweeps / elapsed.count() << '\n';
}
