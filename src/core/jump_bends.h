#ifndef LEXIGRAD_CORE_JUMP_BENDS_H
#define LEXIGRAD_CORE_JUMP_BENDS_H

#include "jump_evidence.h"

namespace lexigrad {

// A curve is equally smooth throughout, so a smooth hump or ramp of a few cells passes for steps.
// This puts such a bend in the place of each group of jumps that it explains better, at `cost`
// beyond the log of the number of cells. True if it did.
bool prefer_bends(Hypothesis& best, JumpEvidence& evidence, double cost);

}  // namespace lexigrad

#endif
