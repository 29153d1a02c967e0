#ifndef LEXIGRAD_CORE_PARALLEL_H
#define LEXIGRAD_CORE_PARALLEL_H

#include <exception>
#include <vector>

namespace lexigrad {

// Calls work(task) for each task from 0, on up to `threads` threads. An exception may not leave a
// parallel region, so the first is thrown again once all have ended.
template <typename Work>
void run_tasks(int tasks, [[maybe_unused]] int threads, const Work& work) {
  std::vector<std::exception_ptr> errors(tasks);
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(dynamic)
#endif
  for (int task = 0; task < tasks; ++task) {
    try {
      work(task);
    } catch (...) {
      errors[task] = std::current_exception();
    }
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace lexigrad

#endif
