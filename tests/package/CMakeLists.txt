add_library(Untile::synth ALIAS untile_synth)
add_subdirectory(${PROJECT_SOURCE_DIR}/examples examples EXCLUDE_FROM_ALL)
