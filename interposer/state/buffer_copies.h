// Copies of the vertex and index buffers that anchoring reads. A buffer is read back once, when
// first needed; from then on the copy follows the program's writes.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "interposer/gl/features.h"
#include "interposer/gl/gl.h"
#include "interposer/runtime/memory.h"

namespace untile {

class BufferCopies {
 public:
  bool empty() const { return copies_.empty(); }

  // Valid for the rest of the draw. Empty if the buffer is too large, mapped now, or mapped so
  // often that reading it back would stall.
  std::span<const uint8_t> Read(const Features& features, GLuint buffer, int frame);

  void Defined(GLuint buffer, int64_t size, const void* data);
  void Written(GLuint buffer, int64_t offset, int64_t size, const void* data);
  void ChangedUnseen(GLuint buffer);
  void Deleted(GLuint buffer) { copies_.erase(buffer); }

 private:
  struct Copy {
    std::vector<uint8_t> bytes;
    Charge charge{Pool::kGeometry};
    bool current = false;
    int used = 0;
    int read_back = 0;   // the frame
    int read_backs = 0;  // in quick succession
  };

  bool Resize(Copy& copy, int64_t size);

  std::map<GLuint, Copy> copies_;
  int frame_ = 0;
};

}  // namespace untile
