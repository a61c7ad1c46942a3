file(GLOB shaders CONFIGURE_DEPENDS *.glsl)
untile_embed(${shaders})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
target_sources(untile_synth PRIVATE ${sources})
