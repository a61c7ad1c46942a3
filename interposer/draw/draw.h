// One draw call, however the program made it.
#pragma once

#include "interposer/anchor/mesh.h"
#include "interposer/gl/gl.h"

namespace untile {

// Where positions and texture coordinates come from. An attribute of -1 is the fixed-function one.
struct MeshSource {
  GLint position_attribute = -1;
  GLint coordinate_attribute = -1;
  int coordinate_set = 0;  // of the fixed-function coordinates

  friend bool operator==(const MeshSource&, const MeshSource&) = default;
};

class Draw {
 public:
  virtual ~Draw() = default;

  // Hands it to the driver as the program made it.
  virtual void Submit() = 0;
  // Appends to an empty mesh. False if the geometry cannot be known.
  virtual bool ReadMesh(const MeshSource& source, Mesh& mesh) = 0;
  // Whether SubmitRun works.
  virtual bool divisible() const { return false; }
  // Draws part of the mesh. All runs must be submitted, in order.
  virtual void SubmitRun(const Run& /*run*/, bool /*last*/) {}
  // Whether it changes the current colour, coordinates or material.
  virtual bool immediate() const { return false; }
};

// Points and lines are never substituted.
inline bool DrawsSurfaces(GLenum mode) {
  return mode >= GL_TRIANGLES && mode != GL_LINES_ADJACENCY && mode != GL_LINE_STRIP_ADJACENCY;
}

inline bool HasTopology(GLenum mode) { return mode >= GL_TRIANGLES && mode <= GL_POLYGON; }

}  // namespace untile
