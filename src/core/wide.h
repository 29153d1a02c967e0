#ifndef LEXIGRAD_CORE_WIDE_H
#define LEXIGRAD_CORE_WIDE_H

// Hot loops are compiled a second time for the processors that have wider vectors, since CRAN
// allows no flag that asks for them. GCC on Windows does not align the stack for those.
// LEXIGRAD_PORTABLE leaves the second copy out, so that any processor can test the first.
#if defined(__x86_64__) && !defined(_WIN32) && !defined(LEXIGRAD_PORTABLE)
#define LEXIGRAD_WIDE_VECTORS
#endif

namespace lexigrad {

using Pair = double __attribute__((vector_size(16)));

#ifdef LEXIGRAD_WIDE_VECTORS
using Quad = double __attribute__((vector_size(32)));

inline bool has_wide_vectors() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] auto in_avx2(const Work& work) {
  return work();
}
#endif

// Returns work(). No product is fused with a sum, so its result is the same on every processor.
template <typename Work>
auto in_widest_vectors(const Work& work) {
#ifdef LEXIGRAD_WIDE_VECTORS
  if (has_wide_vectors()) return in_avx2(work);
#endif
  return work();
}

}  // namespace lexigrad

#endif
