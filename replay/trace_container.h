// The compressed container of a trace: Snappy chunks, gzip or Brotli. apitrace aborts on a file
// that is none of these, and says nothing of one that is cut short, so it is checked here first.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace untile {

enum class TraceEnd {
  kWhole,
  kCutShort,  // the file is truncated, or the game was killed while it was traced
};

absl::StatusOr<TraceEnd> InspectContainer(const std::string& path);

}  // namespace untile
