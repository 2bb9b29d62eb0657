#include "modules/suitesparse/suitesparse.hpp"

#include "algebra/direct/dissection.hpp"
#include "base/memory.hpp"

#include "algebra/sparse/origin.hpp"
#include <cstdlib>
#include <sys/mman.h>

namespace ritz {
namespace {

constexpr const char* memory_help =
    "`multigrid=true` in `solve` or `set` iterates instead, in far less memory; or use a coarser mesh";

/// UMFPACK takes its memory through this setting. A host that has chosen an allocator keeps it.
bool ask_for_huge_pages() {
    const bool is_default = SuiteSparse_config.malloc_func == std::malloc && SuiteSparse_config.free_func == std::free;
    if (is_default) SuiteSparse_config.malloc_func = allocate_huge;
    return is_default;
}

int threads_for(const ThreadPool& pool, double operations, double factor_entries) {
    const bool large_blocks = operations > 5e9 && operations > 400 * factor_entries;
    return large_blocks && !is_memory_capped() ? pool.size() : 1;
}

} // namespace

void* allocate_huge(std::size_t bytes) {
    constexpr std::size_t page = 4096;
    constexpr std::size_t worth_huge_pages = 8 << 20;
    void* const block = std::malloc(bytes);
    if (block != nullptr && bytes >= worth_huge_pages) {
        const std::size_t offset = reinterpret_cast<std::uintptr_t>(block) % page;
        madvise(static_cast<char*>(block) - offset, bytes + offset, MADV_HUGEPAGE);
    }
    return block;
}

cholmod_sparse symmetric_view(std::vector<Integer>& starts, std::vector<Integer>& rows, int triangle) {
    cholmod_sparse view{};
    view.nrow = view.ncol = starts.size() - 1;
    view.nzmax = rows.size();
    view.p = starts.data();
    view.i = rows.data();
    view.stype = triangle;
    view.itype = CHOLMOD_LONG;
    view.xtype = CHOLMOD_PATTERN;
    view.dtype = CHOLMOD_DOUBLE;
    view.packed = 1;
    return view;
}

Cholmod::Cholmod() {
    [[maybe_unused]] static const bool asked = ask_for_huge_pages();
    cholmod_l_start(&common);
    common.print = 0;
}

Cholmod::~Cholmod() {
    cholmod_l_finish(&common);
}

void Cholmod::check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) fail_factor_memory();
    if (common.status < CHOLMOD_OK) fail("CHOLMOD failed with status {}", common.status);
}

FactorPtr own(cholmod_factor* factor, const std::shared_ptr<Cholmod>& cholmod) {
    FactorPtr owned(factor, [cholmod](cholmod_factor* old) { cholmod_l_free_factor(&old, &cholmod->common); });
    cholmod->check();
    return owned;
}

FactorPtr order_and_analyse(const SparsityPattern& pattern, const FreeUnknowns& free, const OriginPtr& origin,
                            ThreadPool& pool, const std::shared_ptr<Cholmod>& cholmod) {
    // Minimum degree is as good as dissection on small meshes, and on none of the large ones.
    constexpr Index smallest_dissected = 3'000;
    constexpr std::size_t most_entries_compared = 2'000'000;
    cholmod_common& common = cholmod->common;
    std::vector<Integer> dissection;
    if (origin && origin->coordinates && free.count() >= smallest_dissected) {
        if (const std::vector<Point> points = origin->coordinates(); std::ssize(points) == pattern.row_count) {
            const std::vector<Index> order = nested_dissection(pattern, free, points, pool);
            dissection.assign(order.begin(), order.end());
            common.method[0].ordering = CHOLMOD_GIVEN;
            common.method[1].ordering = CHOLMOD_AMD;
            common.nmethods = pattern.columns.size() <= most_entries_compared ? 2 : 1;
        }
    }
    std::vector<Integer> starts{0};
    std::vector<Integer> rows;
    starts.reserve(free.count() + 1);
    rows.reserve(pattern.columns.size() / 2 + free.count());
    for (const Index row : free.rows) {
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            if (const Index column = pattern.columns[entry]; column <= row && free.places[column] != no_index)
                rows.push_back(free.places[column]);
        starts.push_back(std::ssize(rows));
    }
    cholmod_sparse view = symmetric_view(starts, rows, 1);
    view.sorted = 1;
    // Left to itself, CHOLMOD tries minimum degree, and then METIS if the fill is high.
    Integer* const given = dissection.empty() ? nullptr : dissection.data();
    FactorPtr factor = own(cholmod_l_analyze_p(&view, given, nullptr, 0, &common), cholmod);
    cholmod_l_free_work(&common);
    return factor;
}

void require_factor_memory(double bytes) {
    try {
        require_memory(bytes, "factorising this matrix");
    } catch (const Error& error) {
        throw Error(error.what(), memory_help);
    }
}

void fail_factor_memory() {
    throw Error("there is not enough memory to factorise this matrix", memory_help);
}

BlasThreads::BlasThreads(const ThreadPool& pool, double operations, double factor_entries)
    : turn_(threads_for(pool, operations, factor_entries)) {}

extern "C" const SuiteSparseModule ritz_suitesparse{{analyse_cholesky<double>, analyse_lu<double>},
                                                    {analyse_cholesky<Complex>, analyse_lu<Complex>}};

} // namespace ritz
