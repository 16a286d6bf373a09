/* The kinds of problem in annealer.py, for compiled_problems.py. `data` is their tables in a row. */

double tour(const int *order, int n, const int *apart) {
    int length = apart[order[n - 1] * n + order[0]];
    for (int i = 1; i < n; i++) length += apart[order[i - 1] * n + order[i]];
    return length;
}

/* The distances, the number of flows, and each flow's two ends and size. */
double layout(const int *order, int n, const int *data) {
    const int *flow = data + n * n + 1;
    int cost = 0;
    for (int i = 0; i < data[n * n]; i++, flow += 3)
        cost += flow[2] * data[order[flow[0]] * n + order[flow[1]]];
    return cost;
}

double ranking(const int *order, int n, const int *votes) {
    int place[n], against = 0;
    for (int i = 0; i < n; i++) place[order[i]] = i;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) against += votes[a * n + b] & -(place[a] < place[b]);
    return against;
}

double assignment(const int *order, int n, const int *costs) {
    int cost = 0;
    for (int i = 0; i < n; i++) cost += costs[i * n + order[i]];
    return cost;
}

double tardiness(const int *order, int n, const int *data) {
    const int *lengths = data, *weights = data + n, *due = data + 2 * n, *setups = data + 3 * n;
    long long total = 0;
    for (int i = 0, end = 0; i < n; i++) {
        int job = order[i];
        end += lengths[job] + (i ? setups[order[i - 1] * n + job] : 0);
        total += weights[job] * (end > due[job] ? end - due[job] : 0);
    }
    return total;
}

/* Ordering traps. The data is the size of a block and each block in its best order. */
double traps(const int *order, int n, const int *data) {
    int size = data[0], place[n], cost = 0;
    for (int i = 0; i < n; i++) place[order[i]] = i;
    for (const int *block = data + 1; block < data + 1 + n; block += size) {
        int wrong = 0;
        for (int a = 0; a < size; a++)
            for (int b = a + 1; b < size; b++) wrong += place[block[a]] > place[block[b]];
        if (wrong) cost += 1 + size * (size - 1) / 2 - wrong;
    }
    return cost;
}

/* An open path with costs that depend on the direction. */
double changeovers(const int *order, int n, const int *costs) {
    int cost = 0;
    for (int i = 1; i < n; i++) cost += costs[order[i - 1] * n + order[i]];
    return cost;
}

/* A flowshop of ten machines. */
double flowtime(const int *order, int n, const int *times) {
    int front[10] = {0};
    long long total = 0;
    for (int i = 0; i < n; i++) {
        int end = 0;
        for (int k = 0; k < 10; k++)
            end = front[k] = (end > front[k] ? end : front[k]) + times[order[i] * 10 + k];
        total += end;
    }
    return total;
}

/* Every flow times its distance. The data is the two square tables. */
double dense_layout(const int *order, int n, const int *data) {
    const int *second = data + n * n;
    long long cost = 0;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) cost += (long long)data[a * n + b] * second[order[a] * n + order[b]];
    return cost;
}

/* The number of machines, and each operation's machine and time. An item stands for the next
   operation of its job. */
double job_shop(const int *order, int n, const int *data) {
    int machines = data[0], jobs = n / machines, makespan = 0;
    int done[jobs], ready[jobs], idle[machines];
    for (int job = 0; job < jobs; job++) done[job] = ready[job] = 0;
    for (int k = 0; k < machines; k++) idle[k] = 0;
    for (int i = 0; i < n; i++) {
        int job = order[i] / machines;
        const int *operation = data + 1 + 2 * (job * machines + done[job]++);
        int k = operation[0], end = (ready[job] > idle[k] ? ready[job] : idle[k]) + operation[1];
        ready[job] = idle[k] = end;
        if (end > makespan) makespan = end;
    }
    return makespan;
}
