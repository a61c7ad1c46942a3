// Maps coordinates onto a bounded substitute, in any version of GLSL. $ is the slot's number.
uniform vec4 untile_frame$;  // scale, offset

vec2 untile_map$(vec2 p) { return p * untile_frame$.xy + untile_frame$.zw; }
vec3 untile_map$(vec3 p) { return vec3(p.xy * untile_frame$.xy + p.z * untile_frame$.zw, p.z); }
vec4 untile_map$(vec4 p) { return vec4(p.xy * untile_frame$.xy + p.w * untile_frame$.zw, p.zw); }
