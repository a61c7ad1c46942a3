#pragma once

#include "synth/geometry.h"

namespace untile {

// Which part of a texture that wraps is in a window. Zooms are powers of two, so that the window
// shows the texels of one mip level exactly as they are.
class Camera {
 public:
  // Starts at 1:1, with the origin in the window's top left corner.
  Camera(Size texture, Size window);

  Size texture() const { return texture_; }
  Size window() const { return window_; }
  // Of the middle of the window, in texels of level 0.
  double x() const { return x_; }
  double y() const { return y_; }
  // A pixel is 2^zoom texels of level 0 wide.
  int zoom() const { return zoom_; }
  int level() const { return std::max(zoom_, 0); }
  // The window, on the whole texture as it would be drawn at this zoom.
  Rect pixels() const;

  void Resize(Size window) { window_ = window; }
  void SetTexture(Size texture);
  void CentreOn(double x, double y);
  // Both take pixels. Zooming keeps the place at (x, y) in the window where it is.
  void Pan(double dx, double dy);
  void Zoom(int zoom, double x, double y);

 private:
  Size texture_;
  Size window_;
  double x_ = 0;
  double y_ = 0;
  int zoom_ = 0;
};

// The finest mip level at which all of a texture fits into `room`.
int LevelThatFits(Size texture, Size room);

}  // namespace untile
