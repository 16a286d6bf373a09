# UPGMA, or average linkage: the clustering that builds the linkage tree. Part of _linkage.pyx.

cdef int upgma(Clusters* clusters, job_t* jobs, Span* spans, uint64_t* random,
               Budget budget) except -1 nogil:
    """Follow a chain of nearest neighbours until two are each other's, and merge those: O(n * n).

    `jobs` gets the tree's leaves, and `spans` its subsets: single jobs, then each merge but the
    last. Returns the number of subsets.
    """
    cdef int n = clusters.n, n_active = n, depth = 0, count = n, tip, previous, nearest, i
    cdef int32_t* active = clusters.active
    cdef int32_t* chain = clusters.chain
    cdef const float* row
    cdef float strongest
    for i in range(n):
        active[i] = clusters.last_leaf[i] = spans[i].start = i
        clusters.size[i] = spans[i].size = 1
        clusters.dependencies[<size_t>i * n + i] = -INFINITY
    while n_active > 1:
        if depth == 0:
            chain[0] = active[random_below(random, n_active)]
            depth = 1
        tip = chain[depth - 1]
        row = clusters.dependencies + <size_t>tip * n
        # A tie goes to the previous link, or the chain could run in a circle.
        nearest = previous = chain[depth - 2] if depth > 1 else tip
        strongest = row[previous]
        for i in range(n_active):
            if row[active[i]] > strongest:
                nearest = active[i]
                strongest = row[nearest]
        if nearest != previous:
            chain[depth] = nearest
            depth += 1
            continue
        depth -= 2
        _merge(clusters, tip, previous, n_active)
        n_active -= 1
        if n_active > 1:
            spans[count].start, spans[count].size = tip, clusters.size[tip]
            count += 1
        if n_active % TILE == 0:
            budget.check_clock()
    _list_leaves(clusters, jobs, spans, count)
    return count


cdef void _merge(Clusters* clusters, int kept, int gone, int n_active) noexcept nogil:
    cdef size_t n = clusters.n, other
    cdef int32_t* size = clusters.size
    cdef float share = <float>size[gone] / <float>(size[kept] + size[gone])
    cdef float* kept_row = clusters.dependencies + kept * n
    cdef const float* gone_row = clusters.dependencies + gone * n
    cdef int i, slot = 0
    for i in range(n_active):
        other = clusters.active[i]
        if other == <size_t>gone:
            slot = i
        elif other != <size_t>kept:
            # In this form the mean never rounds to outside its terms, as the chain needs.
            kept_row[other] += share * (gone_row[other] - kept_row[other])
            clusters.dependencies[other * n + kept] = kept_row[other]
    clusters.active[slot] = clusters.active[n_active - 1]
    size[kept] += size[gone]
    clusters.next_leaf[clusters.last_leaf[kept]] = gone
    clusters.last_leaf[kept] = clusters.last_leaf[gone]


cdef void _list_leaves(Clusters* clusters, job_t* jobs, Span* spans, int count) noexcept nogil:
    """Write the root's leaves to `jobs`, and turn each span's first leaf into its place there."""
    cdef int32_t* place = clusters.chain  # which is no longer needed
    cdef int leaf = clusters.active[0], i
    for i in range(clusters.n):
        jobs[i], place[leaf] = leaf, i
        leaf = clusters.next_leaf[leaf]
    for i in range(count):
        spans[i].start = place[spans[i].start]
