file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(untile_config STATIC ${sources})
target_link_libraries(untile_config PUBLIC untile_synth)
# Most of the parser's cost is in optimizing it, and rules are read once.
set_source_files_properties(toml_file.cc PROPERTIES COMPILE_OPTIONS -O1)
