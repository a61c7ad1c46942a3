// What a program's own shader sees of common.glsl and slot.glsl.
#if $ == 0
vec2 untile_project(vec3 p);
vec2 untile_project(vec4 p);
#endif
vec4 untile_implicit$($SAMPLER original, $POSITION p, vec2 shift, float bias);
vec4 untile_explicit$($SAMPLER original, $POSITION p, vec2 shift, float lod);
vec4 untile_gradients$($SAMPLER original, $POSITION p, vec2 shift, vec2 dx, vec2 dy);
