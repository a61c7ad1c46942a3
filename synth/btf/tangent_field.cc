#include "synth/btf/tangent_field.h"

#include <algorithm>

namespace untile::btf {
namespace {

// Enough to merge nearby singularities, but not to forget where `up` was.
constexpr int kFreeSweeps = 25;
constexpr int kGuidedSweeps = 300;
constexpr int kFineSweeps = 6;

// A frame's "up", carried by the smallest rotation that turns its normal into `normal`.
Vec3 Transport(const Frame& frame, Vec3 normal) {
  const float closeness = std::max(1 + Dot(frame.normal, normal), 1e-3f);
  return frame.up - (frame.normal + normal) * (Dot(frame.up, normal) / closeness);
}

void PointUp(Frame& frame, Vec3 up) {
  frame = Frame::From(UnitTangent(up, frame.normal), frame.normal);
}

void RelaxField(MeshLevel& level, const std::vector<bool>& pinned, int sweeps) {
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (int v = 0; v < level.mesh.vertex_count(); ++v) {
      if (pinned[v]) continue;
      Frame& frame = level.frames[v];
      Vec3 sum = frame.up;
      for (const int other : level.neighbours[v])
        sum += Transport(level.frames[other], frame.normal);
      PointUp(frame, sum);
    }
  }
}

// Sets the vertex nearest to each guide, and returns those vertices.
std::vector<int> ApplyGuides(MeshLevel& level, const std::vector<Guide>& guides) {
  const std::vector<Vec3>& positions = level.mesh.positions;
  std::vector<int> vertices;
  for (const Guide& guide : guides) {
    const auto nearest =
        std::ranges::min_element(positions, {}, [&](Vec3 p) { return Length(p - guide.position); });
    vertices.push_back(static_cast<int>(nearest - positions.begin()));
    PointUp(level.frames[vertices.back()], guide.up);
  }
  return vertices;
}

// Carries the field outwards from the vertices in `front`.
void Spread(MeshLevel& level, std::vector<int> front, std::vector<bool> reached) {
  for (size_t next = 0; next < front.size(); ++next) {
    for (const int v : level.neighbours[front[next]]) {
      if (reached[v]) continue;
      reached[v] = true;
      front.push_back(v);
      PointUp(level.frames[v], Transport(level.frames[front[next]], level.frames[v].normal));
    }
  }
}

}  // namespace

void SetTangentField(std::vector<MeshLevel>& levels, Vec3 up, const std::vector<Guide>& guides) {
  for (size_t index = levels.size(); index-- > 0;) {
    MeshLevel& level = levels[index];
    const bool coarsest = index + 1 == levels.size();
    for (int v = 0; v < level.mesh.vertex_count(); ++v) {
      Frame& frame = level.frames[v];
      PointUp(frame,
              coarsest ? up : Transport(levels[index + 1].frames[level.parents[v]], frame.normal));
    }
    std::vector<bool> pinned(level.mesh.vertex_count());
    if (!coarsest) {
      RelaxField(level, pinned, kFineSweeps);
      continue;
    }
    const std::vector<int> guided = ApplyGuides(level, guides);
    for (const int v : guided) pinned[v] = true;
    Spread(level, guided, pinned);
    RelaxField(level, pinned, guides.empty() ? kFreeSweeps : kGuidedSweeps);
  }
}

}  // namespace untile::btf
