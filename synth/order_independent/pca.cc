#include "synth/order_independent/pca.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "synth/hash.h"

namespace untile {
namespace {

constexpr int kFractionBits = 10;
constexpr int kPowerIterations = 24;
constexpr double kLeadingDeviation = 36;  // of the first component, in steps of a byte
constexpr double kMostGain = 16;

using Vector = std::vector<double>;

double DotProduct(const double* a, const Vector& b) {
  double sum = 0;
  for (size_t i = 0; i < b.size(); ++i) sum += a[i] * b[i];
  return sum;
}

// Finds the leading eigenvector of a symmetric matrix and takes it out. Returns its eigenvalue.
double Deflate(Vector& matrix, Vector& axis) {
  const size_t n = axis.size();
  PositionRandom random(0, 0, 0, 0);
  for (double& value : axis) value = random.Unit();
  Vector product(n);
  double length = 0;
  for (int iteration = 0; iteration < kPowerIterations; ++iteration) {
    for (size_t i = 0; i < n; ++i) product[i] = DotProduct(&matrix[i * n], axis);
    length = std::sqrt(DotProduct(product.data(), product));
    for (size_t i = 0; i < n; ++i) axis[i] = length > 1e-6 ? product[i] / length : 0;
  }
  for (size_t i = 0; i < n * n; ++i) matrix[i] -= length * axis[i / n] * axis[i % n];
  return length;
}

}  // namespace

Projection::Projection(const Vector& weights, int components, int count,
                       const std::function<void(int, uint8_t*)>& read)
    : dimensions_(static_cast<int>(weights.size())) {
  const int n = dimensions_;
  assert(n % 4 == 0 && count <= 1 << 15);  // so that the sums fit
  std::vector<int32_t> sums(n), products(n * n);
  std::vector<uint8_t> vector(n);
  for (int sample = 0; sample < count; ++sample) {
    read(sample, vector.data());
    for (int i = 0; i < n; ++i) {
      const int value = vector[i];
      sums[i] += value;
      for (int j = 0; j <= i; ++j) products[i * n + j] += value * vector[j];
    }
  }
  Vector covariance(n * n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double plain = (products[i * n + j] - 1.0 * sums[i] * sums[j] / count) / count;
      covariance[i * n + j] = covariance[j * n + i] = plain * weights[i] * weights[j];
    }
  }
  Vector axis(n);
  double gain = 0;
  for (int component = 0; component < components; ++component) {
    const double variance = Deflate(covariance, axis);
    if (component == 0) gain = std::min(kMostGain, kLeadingDeviation / std::sqrt(variance + 1e-9));
    int64_t mean = 0;
    for (int i = 0; i < n; ++i) {
      axes_.push_back(std::lround(axis[i] * weights[i] * gain * (1 << kFractionBits)));
      mean += int64_t{axes_.back()} * sums[i];
    }
    offsets_.push_back((257 << (kFractionBits - 1)) - mean / count);
  }
}

void Projection::Apply(const uint8_t* vector, uint8_t* components) const {
  const int16_t* axis = axes_.data();
  for (int32_t sum : offsets_) {
    for (int i = 0; i < dimensions_; i += 4, axis += 4) {
      sum += axis[0] * vector[i] + axis[1] * vector[i + 1] + axis[2] * vector[i + 2] +
             axis[3] * vector[i + 3];
    }
    *components++ = std::clamp(sum >> kFractionBits, 0, 255);
  }
}

}  // namespace untile
