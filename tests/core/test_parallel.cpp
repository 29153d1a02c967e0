#include <stdexcept>

#include "checks.h"
#include "core/parallel.h"

using namespace lexigrad;

TEST_CASE("threads: each task runs once, and an exception reaches the caller") {
  for (const int threads : {1, 4}) {
    std::vector<int> runs(100);
    const auto work = [&](int task) {
      ++runs[task];
      if (task % 50 == 37) throw std::runtime_error(task == 37 ? "first" : "second");
    };
    CHECK_THROWS_WITH(run_tasks(100, threads, work), "first");
    CHECK(runs == std::vector<int>(100, 1));
  }
}
