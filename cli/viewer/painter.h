// Puts tiles together into what the viewer shows. All images are RGBA8.
#pragma once

#include <vector>

#include "cli/viewer/camera.h"
#include "cli/viewer/tile_store.h"

namespace untile {

// The tiles for a window and its navigator: a coarse preview, then from the middle outwards.
std::vector<TileStore::Key> TilesFor(const Camera& camera);

// A missing tile shows its nearest ancestor. Returns whether none was missing.
bool PaintView(const TileStore& tiles, const Camera& camera, Image& out);

// Shows transparency as a chequerboard.
void PaintBackdrop(Image& view);

// The navigator shows the whole texture, with a red box around the part in the window.
Rect NavigatorRect(const Camera& camera);
void PaintNavigator(const TileStore& tiles, const Camera& camera, Image& view);

}  // namespace untile
