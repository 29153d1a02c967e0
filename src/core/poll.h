#ifndef LEXIGRAD_CORE_POLL_H
#define LEXIGRAD_CORE_POLL_H

#include <functional>

namespace lexigrad {

// Long loops call this now and then; it throws to stop them. Call it from the main thread only,
// and never inside a parallel region.
using Poll = std::function<void()>;

}  // namespace lexigrad

#endif
