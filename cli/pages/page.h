// HTML pages that work from a file: style, script, data and pictures are all inside.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "synth/image.h"

namespace untile {

// The script finds `json` parsed in the constant `data`. Nothing in it can become markup, as long
// as the script builds elements with page.js's `element`.
std::string AssemblePage(std::string_view body, std::string_view script, const std::string& json);

// A "data:" address of the image: JPEG, or PNG if any of it is transparent.
absl::StatusOr<std::string> DataUri(const Image& image);

}  // namespace untile
