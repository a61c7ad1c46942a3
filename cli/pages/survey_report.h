// The folder that a survey writes.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "replay/findings.h"

namespace untile {

struct SurveyReport {
  std::string source;  // the trace or the command
  int frames = 0;      // how many were looked at
  std::vector<Finding> findings;
  TextureSource textures;
  int previews = 0;  // how many candidates to show with each backend
};

// Writes index.html, textures.json, textures/HASH.png and untile.toml. A different untile.toml
// that is already there is kept as untile.toml.old.
absl::Status WriteSurveyReport(const SurveyReport& report, const std::string& folder);

}  // namespace untile
