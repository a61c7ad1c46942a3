// Holds back what comes between glBegin and glEnd, so that it can be anchored before it is drawn.
// The driver still gets the glBegin and the glEnd, so that it refuses what is illegal between them.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <vector>

#include "interposer/draw/draw.h"
#include "interposer/state/context.h"

namespace untile {

class Recorder : public Draw {
 public:
  struct Command {
    void (*replay)(const Command& command);
    double scalars[5];
    alignas(double) unsigned char vector[32];
  };

  void Begin(Context& context, GLenum mode);
  bool recording() const { return recording_; }
  bool empty() const { return commands_.empty(); }
  // Stops recording. The recorder is then a Draw.
  void End() { recording_ = false; }

  // False if the recorder has had to Release, and the caller must make the call itself.
  bool Add(void (*replay)(const Command&), std::initializer_list<double> scalars,
           const void* vector, size_t vector_bytes) noexcept;
  // Gives up on this primitive: the driver gets all so far.
  void Release() noexcept;

  // What the last command meant.
  void Vertex(float x, float y, float z) { Note(kVertex, x, y, z); }
  void TexCoord(float s, float t, float r) { Note(GL_TEXTURE0, s, t, r); }
  void MultiTexCoord(GLenum unit, float s, float t, float r) { Note(unit, s, t, r); }
  void VertexAttrib(GLuint index, float x, float y, float z) { Note(index, x, y, z); }
  void Element(GLint index) { Note(kElement, 0, 0, 0, index); }

  void Submit() override { Replay(0, commands_.size()); }
  bool ReadMesh(const MeshSource& source, Mesh& mesh) override;
  bool divisible() const override { return true; }
  void SubmitRun(const Run& run, bool last) override;
  bool immediate() const override { return true; }

 private:
  // Generic attribute 0 is the position too.
  static constexpr GLuint kVertex = 0;
  static constexpr GLuint kElement = ~0u;

  struct Value {
    GLuint attribute;  // generic, or GL_TEXTUREn
    float x, y, z;
    GLint element;
    size_t commands;  // so far
  };

  void Note(GLuint attribute, float x, float y, float z, GLint element = 0) noexcept;
  void Replay(size_t first, size_t end);

  Context* context_ = nullptr;
  GLenum mode_ = GL_TRIANGLES;
  bool recording_ = false;
  std::vector<Command> commands_;
  std::vector<Value> values_;        // Add leaves room for one more
  std::vector<size_t> corner_ends_;  // the number of commands up to each corner
};

// The number of values that glMaterial takes for a parameter.
size_t MaterialSize(GLenum name);

}  // namespace untile
