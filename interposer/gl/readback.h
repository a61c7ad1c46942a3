// Reads a texture back in the one canonical form: RGBA8, as a shader would see it before any
// swizzle or sRGB decoding. That covers every upload route and format at once.
#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "interposer/gl/private_names.h"
#include "interposer/gl/texture_queries.h"
#include "synth/image.h"

namespace untile {

// By layer, then by level.
using TexturePixels = std::vector<std::vector<Image>>;

class Readback {
 public:
  // Starts to copy `level_count` levels into a buffer. It waits for nothing.
  Readback(const Features& features, PrivateNames& names, GLenum target, GLuint texture,
           const TextureLevels& levels, int level_count);

  // Whether Finish would not have to wait. Without fences, the caller lets a frame pass.
  bool ready() const { return !fence_ || fence_->passed(); }
  absl::StatusOr<TexturePixels> Finish();

 private:
  size_t OffsetOf(int level) const;
  bool ReadThroughFramebuffer(GLenum target, GLuint texture);
  void ReadThroughShader(PrivateNames& names);

  const Features& features_;
  TextureLevels levels_;
  int level_count_;
  PrivateNames::Handle buffer_;
  std::optional<Fence> fence_;
  bool failed_ = false;
};

}  // namespace untile
