// Reading positions and texture coordinates from the current vertex arrays.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "interposer/draw/draw.h"
#include "interposer/state/context.h"

namespace untile {

class VertexArrays {
 public:
  // Nothing if an array is disabled, is of an unusual type, or is in a buffer that we cannot read.
  static std::optional<VertexArrays> Query(Context& context, const MeshSource& source);

  // False if an index is beyond its buffer.
  bool Read(std::span<const uint32_t> indices, Corner* corners) const;

 private:
  struct Array {
    GLint size = 0;
    GLint type = 0;
    GLint stride = 0;
    GLint normalized = GL_FALSE;
    const uint8_t* data = nullptr;
    uint64_t count = 0;  // of vertices that can be read

    void Read(std::span<const uint32_t> indices, Corner* corners, size_t offset, int wanted) const;
  };

  static std::optional<Array> QueryArray(Context& context, GLint attribute, int coordinate_set);

  Array positions_;
  Array coordinates_;
};

}  // namespace untile
