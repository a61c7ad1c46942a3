#pragma once

#include <string>

#include "synth/backend.h"

namespace untile {

struct ViewerSettings {
  std::string exemplar;      // the file's name
  std::string folder = ".";  // for saved views
  Params params;
  Size window = {1024, 768};
};

// Shows the viewer until the user closes it.
absl::Status RunViewerWindow(Exemplar exemplar, const ViewerSettings& settings,
                             const Resources& resources);

}  // namespace untile
