// The buffers in which fragment shaders note the pages that they want.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "interposer/gl/private_names.h"
#include "interposer/residency/page.h"
#include "interposer/runtime/memory.h"

namespace untile {

class Feedback {
 public:
  explicit Feedback(PrivateNames& names);

  // The buffer for a draw to write to.
  GLuint Use();

  // Closes this frame's buffer, and returns the requests of earlier ones that the GPU is done with.
  // It never waits.
  std::vector<PageKey> Poll();
  // Waits for all requests so far.
  std::vector<PageKey> Drain();

 private:
  struct Buffer {
    PrivateNames::Handle handle;
    bool written = false;
    std::optional<Fence> fence;
  };

  static void Empty(Buffer& buffer, std::vector<PageKey>& requests);

  PrivateNames& names_;
  std::array<Buffer, 4> ring_;
  size_t current_ = 0;
  Charge charge_;
};

}  // namespace untile
