// Decides where in the substitute each piece of geometry drawn with one texture lies.
//
// Games re-centre the coordinates of every face, which repetition hides and a substitute would
// show as seams. Flat faces with the same plane and map share a chart, and so a place, whatever
// else is drawn. Pieces that meet at a bend are tied together when their common edge is first seen.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "interposer/anchor/mesh.h"
#include "interposer/anchor/outline.h"
#include "interposer/anchor/surfaces.h"

namespace untile {

struct Placement {
  Periods offset;                       // to add to the coordinates
  std::optional<Closure> closure = {};  // in the piece's own coordinates

  friend bool operator==(const Placement&, const Placement&) = default;
};

// Edges between pieces that look continuous in the original, and how many stay so.
struct EdgeCounts {
  enum Kind { kCoplanar, kBent, kBentWithJump, kKinds };
  int64_t seen[kKinds] = {};
  int64_t kept[kKinds] = {};
};

class Anchors {
 public:
  // With `follow_bends` off, a face's place depends on that face alone.
  explicit Anchors(bool follow_bends) : follow_bends_(follow_bends) {}

  // The placement of each piece of a mesh that has been through FindPieces. `shown` says that the
  // substitute is visible, so that these pieces must not move in later frames.
  std::vector<Placement> Place(const Mesh& mesh, int piece_count, int frame, bool shown);

  // Whether most of the geometry is new in every frame, as a sky's is, so that nothing can be
  // followed from one to the next.
  bool restless() const { return restless_frames_ >= kRestlessFrames; }
  // Whether some surface is large enough to show repetition.
  bool repeats() const { return repeats_; }
  // Of the largest surface, in periods.
  St span() const { return span_; }

  EdgeCounts TakeEdgeCounts() { return std::exchange(edge_counts_, {}); }
  size_t bytes() const;

 private:
  static constexpr int kRestlessFrames = 4;

  struct Piece {
    int node = -1;  // none if it cannot be anchored
    Periods whole;  // from its coordinates to its node's
    Corner reference;
    uint64_t hash = 0;
    uint64_t position_hash = 0;
    uint64_t st_hash = 0;
    int born = 0;
    int drawn = 0;
    Chart* chart = nullptr;
    bool scrolls = false;
    bool moves = false;
  };
  struct OpenEdge {
    int piece;
    float ends[2][2];  // relative to the piece's reference, so that they scroll with it
    float normal[3];
  };
  struct Join {
    EdgeCounts::Kind kind;
    int a;
    int b;
    Periods jump;  // a's coordinates less b's
    St ends[2];    // a's
    bool smooth;
  };
  struct ChartNode {
    Chart chart;
    int node;
  };

  void BeginFrame(int frame);
  int Identify(const Mesh& mesh, std::span<const Run> runs, std::vector<Join>& joins);
  int FollowMotion(const Piece& piece, const Outline& outline);
  void FindNode(Piece& piece, const Outline& outline, std::span<const Triangle> triangles);
  void FindJoins(int piece, const Outline& outline, std::vector<Join>& joins);
  void Apply(const Join& join);
  bool Close(const Join& join);
  Placement PlacementOf(const Piece& piece, bool shown);

  bool follow_bends_;
  std::vector<Piece> pieces_;
  absl::flat_hash_map<uint64_t, int> by_hash_;
  absl::flat_hash_map<uint64_t, OpenEdge> open_edges_;
  std::multimap<double, ChartNode> charts_;  // by the direction of the normal
  Surfaces surfaces_;

  int frame_ = -1;
  std::vector<int> drawn_;
  std::vector<int> drawn_before_;
  // The pieces of the frame before, by position hash and by coordinate hash. Made on demand.
  absl::flat_hash_map<uint64_t, std::vector<int>> before_by_part_;
  int restless_frames_ = 0;
  bool repeats_ = false;
  St span_;
  EdgeCounts edge_counts_;
};

}  // namespace untile
