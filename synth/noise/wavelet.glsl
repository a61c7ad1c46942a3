// Wavelet noise: random values, twice less their low-pass half, under a quadratic B-spline.
// A layer is (band, offset, salt), coarsest first.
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
    // The spline, and the spline after one and two passes of the filter (1, 2, 1).
    vec2 o = vec2(0.0);
    vec2 s0[7] = vec2[](o, o, a, b, c, o, o);
    vec2 s1[7] = vec2[](o, a, 2.0 * a + b, 1.0 + b, 2.0 * c + b, c, o);
    vec2 s2[7] = vec2[](a, 4.0 * a + b, 1.0 + 5.0 * a + 3.0 * b, 4.0 + 2.0 * b,
                        1.0 + 5.0 * c + 3.0 * b, 4.0 * c + b, c);
    vec4 plain = vec4(0.0);
    vec4 once = vec4(0.0);
    vec4 twice = vec4(0.0);
    for (int j = 0; j < 7; ++j) {
      uint row = $_mix(uint(layer.z) + first.y + uint(j)) + first.x;
      vec4 r[7] = vec4[]($_random(row), $_random(row + 1u), $_random(row + 2u), $_random(row + 3u),
                         $_random(row + 4u), $_random(row + 5u), $_random(row + 6u));
      plain += s0[j].y * (a.x * r[2] + b.x * r[3] + c.x * r[4]);
      once += s1[j].y * (a.x * r[1] + s1[2].x * r[2] + s1[3].x * r[3] + s1[4].x * r[4] + c.x * r[5]);
      twice += s2[j].y * (a.x * r[0] + s2[1].x * r[1] + s2[2].x * r[2] + s2[3].x * r[3] +
                          s2[4].x * r[4] + s2[5].x * r[5] + c.x * r[6]);
    }
    sum += fade * (plain * $_plain[n] + once * $_once[n] / 16.0 + twice * $_twice[n] / 256.0);
  }
  return sum;
}
