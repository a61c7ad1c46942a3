#include "interposer/draw/recorder.h"

#include <algorithm>
#include <cstring>

#include "interposer/draw/vertex_arrays.h"

namespace untile {

size_t MaterialSize(GLenum name) {
  if (name == GL_COLOR_INDEXES) return 3;
  return name == GL_AMBIENT || name == GL_DIFFUSE || name == GL_SPECULAR || name == GL_EMISSION ||
                 name == GL_AMBIENT_AND_DIFFUSE
             ? 4
             : 1;
}

void Recorder::Begin(Context& context, GLenum mode) {
  context_ = &context;
  mode_ = mode;
  commands_.clear();
  values_.clear();
  recording_ = true;
}

bool Recorder::Add(void (*replay)(const Command&), std::initializer_list<double> scalars,
                   const void* vector, size_t vector_bytes) noexcept {
  constexpr size_t kMaxCommands = 1 << 17;
  try {
    if (commands_.size() < kMaxCommands) {
      if (values_.size() == values_.capacity()) values_.reserve(2 * values_.size() + 64);
      Command& command = commands_.emplace_back();
      command.replay = replay;
      std::copy(scalars.begin(), scalars.end(), command.scalars);
      if (vector != nullptr) std::memcpy(command.vector, vector, vector_bytes);
      return true;
    }
  } catch (const std::bad_alloc&) {
    // As for a primitive that is too long.
  }
  Release();
  return false;
}

void Recorder::Note(GLuint attribute, float x, float y, float z, GLint element) noexcept {
  values_.push_back({attribute, x, y, z, element, commands_.size()});
}

void Recorder::Release() noexcept {
  recording_ = false;
  for (const Command& command : commands_) command.replay(command);
}

void Recorder::Replay(size_t first, size_t end) {
  glBegin(mode_);
  for (size_t i = first; i < end; ++i) commands_[i].replay(commands_[i]);
  glEnd();
}

bool Recorder::ReadMesh(const MeshSource& source, Mesh& mesh) {
  const GLuint position = std::max(source.position_attribute, 0);
  const GLuint coordinates = source.coordinate_attribute >= 0 ? source.coordinate_attribute
                                                              : GL_TEXTURE0 + source.coordinate_set;
  std::optional<VertexArrays> arrays;
  Corner corner;
  bool has_coordinates = false;
  corner_ends_.clear();
  for (const Value& value : values_) {
    if (value.attribute == kElement) {
      if (!arrays) arrays = VertexArrays::Query(*context_, source);
      const uint32_t index = value.element;
      if (!arrays || !arrays->Read({&index, 1}, &corner)) return false;
      has_coordinates = true;
    } else if (value.attribute == coordinates) {
      corner.s = value.x, corner.t = value.y;
      has_coordinates = true;
    } else if (value.attribute == position) {
      corner.x = value.x, corner.y = value.y, corner.z = value.z;
    }
    if (value.attribute != kVertex && value.attribute != kElement) continue;
    if (!has_coordinates) return false;
    mesh.corners.push_back(corner);
    corner_ends_.push_back(value.commands);
  }
  mesh.runs.push_back({static_cast<Topology>(mode_), 0, static_cast<int>(mesh.corners.size())});
  return !mesh.corners.empty();
}

void Recorder::SubmitRun(const Run& run, bool last) {
  Replay(run.begin == 0 ? 0 : corner_ends_[run.begin - 1],
         last ? commands_.size() : corner_ends_[run.end - 1]);
}

}  // namespace untile
