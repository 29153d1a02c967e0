#ifndef LEXIGRAD_CORE_JUMP_SEARCH_H
#define LEXIGRAD_CORE_JUMP_SEARCH_H

#include <vector>

#include "jump_evidence.h"
#include "poll.h"

namespace lexigrad {

struct JumpFindings {
  std::vector<Jump> jumps;   // by place
  bool established = false;  // otherwise they are only more likely than not
  // Per cell: the mean square by which other plausible sets of jumps would move the log rate.
  std::vector<double> doubt;
  bool scattered = false;  // the counts are overdispersed about the curve with its jumps
};

// The most probable jumps, chosen together with the curve, its smoothness and the overdispersion,
// since a rough curve and a wide scatter can each hide them.
JumpFindings find_jumps(const JumpProblem& problem, const Poll& poll);

}  // namespace lexigrad

#endif
