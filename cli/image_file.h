// Image files, through OpenImageIO. Errors name the file.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "synth/image.h"

namespace untile {

// Keeps the file's channels and depth, as far as a PixelFormat can hold them.
absl::StatusOr<Image> ReadImage(const std::string& path);

// The extension picks the format. The file is written whole or not at all.
absl::Status WriteImage(const std::string& path, const Image& image);

}  // namespace untile
