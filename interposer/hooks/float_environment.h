#pragma once

#include <xmmintrin.h>

namespace untile {

// Games change the rounding mode, flush small numbers and trap on NaN. For its lifetime, this gives
// our arithmetic the defaults. All of it is SSE, in 32-bit builds too.
class FloatEnvironment {
 public:
  FloatEnvironment() { _mm_setcsr(_MM_MASK_MASK); }
  FloatEnvironment(const FloatEnvironment&) = delete;
  FloatEnvironment& operator=(const FloatEnvironment&) = delete;
  ~FloatEnvironment() { _mm_setcsr(before_); }

 private:
  const unsigned before_ = _mm_getcsr();
};

}  // namespace untile
