// A growable array whose memory is charged to the running Budget (budget.pyx).
//
// Unlike std::vector it grows by realloc, so a large array never exists twice, and it can leave
// new items uninitialised. Items must be trivially copyable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

using ResizeBlock = void *(*)(void *block, size_t old_bytes, size_t new_bytes);

// The checking build tests invariants and indexes. Any other does not even evaluate them.
#ifdef FTAFAST_CHECKING
constexpr bool CHECKING = true;
#else
constexpr bool CHECKING = false;
#endif
#define INVARIANT(holds, claim) (CHECKING && !(holds) ? violated(claim) : void())

[[noreturn]] inline void violated(const char *claim) {
  std::fprintf(stderr, "an invariant is violated: %s\n", claim);
  std::abort();
}

// The first x86-64 processors lack the instruction, so compilers would call a library function.
#if defined(__x86_64__) && !defined(__POPCNT__)
static const bool has_popcnt = (__builtin_cpu_init(), __builtin_cpu_supports("popcnt"));

inline int count_bits(uint64_t bits) {
  if (__builtin_expect(!has_popcnt, 0)) return __builtin_popcountll(bits);
  asm volatile("popcnt %0, %0" : "+r"(bits) : : "cc");
  return int(bits);
}
#else
inline int count_bits(uint64_t bits) { return __builtin_popcountll(bits); }
#endif

// Each extension module has its own copy, which import_budget() sets.
static ResizeBlock resize_block_hook;

template <class T>
class Vec {
 public:
  Vec() = default;
  Vec(const Vec &) = delete;
  Vec &operator=(const Vec &) = delete;
  ~Vec() { release(); }

  int64_t size() const { return size_; }
  T *data() { return items_; }
  T *at(int64_t index) { return items_ + checked(index, size_ + 1); }
  T &operator[](int64_t index) { return items_[checked(index, size_)]; }
  T pop() { return items_[checked(--size_, capacity_)]; }
  void clear() { size_ = 0; }

  void push(T item) {
    if (__builtin_expect(size_ == capacity_, 0)) make_room(size_ + 1);
    items_[size_++] = item;
  }

  void extend(const T *items, int64_t count) {
    resize(size_ + count);
    if (count > 0) std::memcpy(items_ + size_ - count, items, count * sizeof(T));
  }

  // New items are uninitialised.
  void resize(int64_t size) {
    if (size > capacity_) make_room(size);
    size_ = size;
  }

  // Within what is reserved, so that it cannot fail.
  void set_size(int64_t size) { size_ = checked(size, capacity_ + 1); }

  // Room for `count` more items, which the caller may write before `set_size`.
  void reserve_more(int64_t count) {
    if (size_ + count > capacity_) make_room(size_ + count);
  }

  void pad(int64_t size, T item) {
    int64_t old_size = size_;
    if (size <= old_size) return;
    resize(size);
    std::fill(items_ + old_size, items_ + size, item);
  }

  void assign(int64_t size, T item) {
    size_ = 0;
    pad(size, item);
  }

  void reserve(int64_t capacity) {
    if (capacity <= capacity_) return;
    if (capacity > INT64_MAX / 4 / int64_t(sizeof(T))) throw std::bad_alloc();
    void *block = resize_block_hook(items_, capacity_ * sizeof(T), capacity * sizeof(T));
    if (!block) throw std::bad_alloc();
    items_ = static_cast<T *>(block);
    capacity_ = capacity;
  }

  void release() {
    if (items_) resize_block_hook(items_, capacity_ * sizeof(T), 0);
    items_ = nullptr;
    size_ = capacity_ = 0;
  }

  void swap(Vec &other) {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  T *items_ = nullptr;
  int64_t size_ = 0, capacity_ = 0;

  // Spare capacity counts against the memory limit, so large arrays grow in small steps.
  __attribute__((noinline)) void make_room(int64_t size) {
    int64_t step = capacity_ * sizeof(T) < (32 << 20) ? capacity_ : capacity_ / 4;
    reserve(std::max({size, capacity_ + step, int64_t(16)}));
  }

  static int64_t checked(int64_t index, int64_t end) {
    if (CHECKING && (index < 0 || index >= end)) {
      std::fprintf(stderr, "index %lld is outside [0, %lld)\n", (long long)index, (long long)end);
      std::abort();
    }
    return index;
  }
};

// GCC drops the calls of a function that only prefetches, unless it seems to have an effect.
inline void prefetch(const void *address) {
  __builtin_prefetch(address);
  asm volatile("");
}
