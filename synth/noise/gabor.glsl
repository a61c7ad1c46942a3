// A coordinate on a noise's grid, where a cell is 2^16.
uint $_coordinate(uvec3 ramp, vec2 p) {
  return $_ramp(ramp, p) + uint(int(dot(vec2(ivec2(ramp.xy)), 2.0 * fract(p))));
}

// Sparse Gabor noises, coarsest first. Each cell has one impulse: a complex weight and a place.
vec4 $_noise(vec2 p, float level) {
  vec4 sum = vec4(0.0);
  for (int n = 0; n < $_count; ++n) {
    vec4 shape = $_shape[n];
    if (shape.w <= level) break;
    uvec2 at = uvec2($_coordinate($_u[n], p), $_coordinate($_v[n], p));
    vec2 place = vec2(at & 0xffffu) / 65536.0 - 0.5;
    vec2 amplitude = vec2(0.0);
    for (int k = 0; k < 9; ++k) {
      ivec2 side = ivec2(k % 3, k / 3) - 1;
      uvec2 cell = ((at >> 16) + uvec2(side)) & 0xffffu;
      vec4 impulse = $_random((cell.x << 16) | cell.y);
      vec2 d = (place - vec2(side) - impulse.zw * ($_jitter / 2147483648.0)) / $_radius;
      float inside = max(1.0 - dot(d, d), 0.0);
      amplitude += inside * inside * impulse.xy;
    }
    uvec4 phase = $_phase[n];
    float angle = $_angle(shape, phase, p);
    sum += $_weights(shape, phase, level) * dot(amplitude, vec2(cos(angle), sin(angle)));
  }
  return sum;
}
