// Wavelet noise: random values, less their low-pass half, under a quadratic B-spline. A layer is
// (band, offset, salt), coarsest first.
vec4 $_noise(vec2 p, float level) {
  vec4 sum = vec4(0.0);
  for (int n = 0; n < $_count; ++n) {
    ivec3 layer = $_layer[n];
    float fade = min(float(layer.x + 1) - level, 1.0);
    if (fade <= 0.0) break;
    vec2 at = (p + float(layer.y)) * exp2(float(-layer.x));
    uvec2 first = uvec2(ivec2(floor(at)) - 3);
    vec2 f = fract(at);
    vec2 a = 0.5 * (1.0 - f) * (1.0 - f);
    vec2 c = 0.5 * f * f;
    vec2 b = 1.0 - a - c;
    float spline[7] = float[](0.0, 0.0, a.y, b.y, c.y, 0.0, 0.0);
    // The spline through the filter (-1, 4, 10, 4, -1) / 16.
    vec2 taps[7] = vec2[](-a, 4.0 * a - b, 10.0 * a + 4.0 * b - c, 4.0 * (a + c) + 10.0 * b,
                          10.0 * c + 4.0 * b - a, 4.0 * c - b, -c);
    vec4 own = vec4(0.0);
    vec4 low = vec4(0.0);
    for (int j = 0; j < 7; ++j) {
      uint row = $_mix(uint(layer.z) + first.y + uint(j)) + first.x;
      vec4 left = $_random(row + 2u);
      vec4 middle = $_random(row + 3u);
      vec4 right = $_random(row + 4u);
      low += taps[j].y * (taps[0].x * $_random(row) + taps[1].x * $_random(row + 1u) +
                          taps[2].x * left + taps[3].x * middle + taps[4].x * right +
                          taps[5].x * $_random(row + 5u) + taps[6].x * $_random(row + 6u));
      own += spline[j] * (a.x * left + b.x * middle + c.x * right);
    }
    sum += fade * (own * $_own[n] - low * $_low[n] / 256.0);
  }
  return sum;
}
