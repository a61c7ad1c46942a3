// The noise, made to wrap by a fade at the far end of each axis, and the cosine waves.
vec4 $_sum(vec2 texel, float level) {
  vec2 before = floor($_size / 2.0);
  vec2 p = texel - $_size * floor((texel + before) / $_size);
  vec2 t = clamp((p - ($_size - before)) / $_seam + 1.0, 0.0, 1.0);
  vec2 beyond = t * t * (3.0 - 2.0 * t);
  ivec2 copies = ivec2(greaterThan(t, vec2(0.0))) + 1;
  vec4 sum = vec4(0.0);
  int n = 0;
  do {
    vec2 copy = copies.x == 2 ? vec2(n & 1, n >> 1) : vec2(0, n);
    vec2 share = max(mix(1.0 - beyond, beyond, copy), 0.0);
    sum += sqrt(share.x * share.y) * $_noise(p - copy * $_size, level);
  } while (++n < copies.x * copies.y);
  for (int k = 0; k < $_wave_count; ++k) {
    sum += $_weights($_wave_shape[k], $_wave_phase[k], level) *
           cos($_angle($_wave_shape[k], $_wave_phase[k], p));
  }
  return sum;
}

// A mip level's histograms, at z standard deviations.
vec4 $_histograms(int level, vec4 z) {
  int first = level == 0 ? 0 : $_finest_entries + (level - 1) * $_coarser_entries;
  float last = float((level == 0 ? $_finest_entries : $_coarser_entries) - 1);
  vec4 at = clamp(z / (2.0 * $_reach) + 0.5, 0.0, 1.0) * last;
  vec4 below = min(floor(at), last - 1.0);
  ivec4 i = first + ivec4(below);
  return mix(vec4($_table[i.x].x, $_table[i.y].y, $_table[i.z].z, $_table[i.w].w),
             vec4($_table[i.x + 1].x, $_table[i.y + 1].y, $_table[i.z + 1].z, $_table[i.w + 1].w),
             at - below);
}

// The colour at `texel` (centres at +0.5) for a pixel that is `footprint` texels wide.
vec4 $(vec2 texel, float footprint) {
  float level = min(log2(max(footprint, 0.001)), float($_last_level));
  int finer = clamp(int(level), 0, $_last_level - 1);
  float blend = max(level - float(finer), 0.0);
  vec4 deviation = mix($_deviation[finer], $_deviation[finer + 1], blend);
  vec4 z = $_sum(texel, level) / max(deviation, 1e-9);
  vec4 value = mix($_histograms(finer, z), $_histograms(finer + 1, z), blend);
  vec4 colour = vec4(value.x * $_axis[0] + value.y * $_axis[1] + value.z * $_axis[2], value.w);
  return $_clamped ? clamp(colour, 0.0, 1.0) : colour;
}
