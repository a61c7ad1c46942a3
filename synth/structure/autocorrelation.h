#pragma once

#include "synth/grid.h"

namespace untile {

// Of values on a torus, less their mean: at (dx, dy), the covariance of values that far apart.
Grid<float> Autocovariance(const Grid<float>& values);

// A length near `length`, and at most 512, at which that is quick.
int QuickLength(int length);

}  // namespace untile
