uint $_mix(uint h) {
  h = (h ^ (h >> 16)) * $_multipliers.x;
  h = (h ^ (h >> 15)) * $_multipliers.y;
  return h ^ (h >> 16);
}

// Four random values from -2^31 to 2^31, each led by one byte of a hash.
vec4 $_random(uint key) { return vec4(ivec4(uvec4($_mix(key)) << uvec4(0u, 8u, 16u, 24u))); }

// A linear function of position in half texels, at a texel's corner. It wraps, and so stays exact.
uint $_ramp(uvec3 ramp, vec2 p) {
  uvec2 halves = uvec2(ivec2(floor(p)) * 2);
  return ramp.x * halves.x + ramp.y * halves.y + ramp.z;
}

// A cosine wave has a shape (frequency, weight, the level at which it is gone) and a phase (a ramp,
// and its channel).
float $_angle(vec4 shape, uvec4 phase, vec2 p) {
  return 6.2831853 * (float(int($_ramp(phase.xyz, p))) / 4294967296.0 + dot(shape.xy, fract(p)));
}

vec4 $_weights(vec4 shape, uvec4 phase, float level) {
  return vec4(equal(phase.wwww, uvec4(0u, 1u, 2u, 3u))) *
         (shape.z * clamp(shape.w - level, 0.0, 1.0));
}
