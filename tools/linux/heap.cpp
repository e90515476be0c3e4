#include "linux/heap.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace cordon {

void prefer_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    // A block just under the threshold for mappings of their own makes the heap grow by its size
    // and the padding. That room takes no memory until it is used.
    constexpr int half = 32 << 20;
    mallopt(M_MMAP_THRESHOLD, half);
    mallopt(M_TOP_PAD, half);
    mallopt(M_TRIM_THRESHOLD, 4 * half);
    char* const start = static_cast<char*>(sbrk(0));
    void* volatile block = std::malloc(half - (1 << 20));
    std::free(block);
    char* const end = static_cast<char*>(sbrk(0));
    if (end > start) {
        madvise(start, static_cast<std::size_t>(end - start), MADV_HUGEPAGE);
    }
#endif
}

} // namespace cordon
