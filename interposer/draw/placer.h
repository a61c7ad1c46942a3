// Finds each slot's place in its substitute, piece by piece.
#pragma once

#include <array>
#include <optional>

#include "interposer/draw/draw.h"
#include "interposer/draw/fragment_stage.h"
#include "interposer/draw/slot.h"

namespace untile {

class Placer {
 public:
  explicit Placer(Context& context) : context_(context) {}

  void BeginDraw(Draw& draw, const Pipeline& pipeline);
  // Fills in the slot's placements, or leaves it alone if its surfaces cannot be followed or, for
  // an automatic rule, do not deserve it.
  void Place(Slot& slot);

  // The runs that placements refer to.
  const std::vector<Run>& runs() const { return runs_; }

 private:
  // s' = m[0] s + m[1] t + m[2], and t' likewise from m[3].
  using Transform = std::array<float, 6>;

  std::optional<MeshSource> SourceOf(const Slot& slot, Transform& transform);
  bool MovesInShader(Slot& slot, Transform& transform);
  bool ReadMesh(const MeshSource& source, const Transform& transform);
  bool IsOverlay() const;
  void NoteGlow(Slot& slot, bool glow);
  void Tie(Slot& slot, bool follow_bends);
  void TrimAnchors(TextureContent& content);

  Context& context_;
  Draw* draw_ = nullptr;
  const Pipeline* pipeline_ = nullptr;
  Mesh mesh_;
  int piece_count_ = 0;
  std::vector<Run> runs_;
  // The last surface that an automatic rule looked at.
  std::weak_ptr<Texture> beneath_;
  size_t beneath_hash_ = 0;
};

}  // namespace untile
