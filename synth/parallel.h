#pragma once

#include <functional>

namespace untile {

// Calls body(0) to body(count - 1), in any order, on up to `threads` threads including this one.
// If a call throws, the rest are skipped and the exception is rethrown here.
void ParallelFor(int count, int threads, const std::function<void(int)>& body);

// The number of processors that this process may run on.
int HardwareThreads();

}  // namespace untile
