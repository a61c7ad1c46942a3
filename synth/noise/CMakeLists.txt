file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
target_sources(untile_synth PRIVATE ${sources})
