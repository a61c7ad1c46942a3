// A GL context with something to draw on. The client is an ordinary GL program: it knows nothing
// of the shim.
#pragma once

#include <glad/gl.h>

#include <string>

#include "synth/image.h"

namespace untile {

enum class Api { kCompatibility, kCore, kEs2, kEs3 };

class Canvas {
 public:
  // Becomes current. It is off screen, unless `on_screen`.
  explicit Canvas(Api api = Api::kCompatibility, Size size = {192, 192},
                  const Canvas* shared = nullptr, bool on_screen = false);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  ~Canvas();

  void MakeCurrent() const;
  void Swap() const;
  // Bottom row first.
  Image Read() const;
  // Writes NAME.image in the working folder, then swaps.
  void Save(const std::string& name) const;

 private:
  Size size_;
  void* display_;
  void* surface_;
  void* context_;
};

// Ends the program with a message unless `holds`.
void Require(bool holds, const std::string& what);

}  // namespace untile
