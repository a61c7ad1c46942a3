// glDrawArrays, glDrawElements and their relatives.
#pragma once

#include "absl/functional/function_ref.h"
#include "interposer/draw/draw.h"
#include "interposer/state/context.h"

namespace untile {

// The arguments of glMultiDrawArrays or glMultiDrawElementsBaseVertex, which cover the others.
struct ArrayRanges {
  GLenum mode = GL_TRIANGLES;
  GLsizei draw_count = 0;
  const GLsizei* counts = nullptr;
  const GLint* firsts = nullptr;  // or the base vertices, or null
  GLenum index_type = GL_NONE;
  const void* const* indices = nullptr;
};

// With no ranges, as for instanced and indirect draws, the geometry is unknown.
class ArrayDraw : public Draw {
 public:
  ArrayDraw(Context& context, absl::FunctionRef<void()> call, const ArrayRanges& ranges)
      : context_(context), call_(call), ranges_(ranges) {}

  void Submit() override { call_(); }
  bool ReadMesh(const MeshSource& source, Mesh& mesh) override;
  bool divisible() const override { return true; }
  void SubmitRun(const Run& run, bool last) override;

 private:
  int IndexBytes() const;
  bool ReadIndices(int draw, Mesh& mesh);

  Context& context_;
  absl::FunctionRef<void()> call_;
  ArrayRanges ranges_;
};

}  // namespace untile
