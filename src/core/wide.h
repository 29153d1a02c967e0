#ifndef LEXIGRAD_CORE_WIDE_H
#define LEXIGRAD_CORE_WIDE_H

namespace lexigrad {

// GCC on Windows does not align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32)

template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] auto in_avx2(const Work& work) {
  return work();
}

// Returns work(), compiled a second time for the processors that have wider vectors. The
// arithmetic is the same, so the results are too.
template <typename Work>
auto in_widest_vectors(const Work& work) {
  return __builtin_cpu_supports("avx2") ? in_avx2(work) : work();
}

#else

template <typename Work>
auto in_widest_vectors(const Work& work) {
  return work();
}

#endif

}  // namespace lexigrad

#endif
