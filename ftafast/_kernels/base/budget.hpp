// What budget.pyx needs from the system and Cython cannot say: thread-local storage, a clock
// and huge pages.
#pragma once

#include <chrono>
#include <cstdint>
#ifdef __linux__
#include <malloc.h>
#include <sys/mman.h>
#endif

struct ThreadState {
  void *budget;
  int64_t work, next_clock_check;
  double next_poll;
};

inline ThreadState *thread_state() {
  static thread_local ThreadState state;
  return &state;
}

inline double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Page faults cost as much as filling a table. The advice covers the block's whole mapping, or
// realloc could no longer move it without a copy.
inline void advise_huge_pages([[maybe_unused]] void *block) {
#ifdef MADV_HUGEPAGE
  uintptr_t start = uintptr_t(block) & ~uintptr_t(4095);
  madvise((void *)start, uintptr_t(block) - start + malloc_usable_size(block), MADV_HUGEPAGE);
#endif
}
