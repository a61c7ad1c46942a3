# untile_glad(TARGET ARGUMENT...) makes a static library from what glad generates for the arguments.
function(untile_glad target)
  set(out ${PROJECT_BINARY_DIR}/generated/${target})
  add_custom_command(
    OUTPUT ${out}/src/gl.c ${out}/include/glad/gl.h
    COMMAND ${PYTHON} -m glad --quiet --reproducible --out-path ${out} ${ARGN}
    COMMENT "Generating ${target}" VERBATIM)
  add_custom_target(${target}_sources DEPENDS ${out}/src/gl.c)
  add_dependencies(generated ${target}_sources)
  add_library(${target} STATIC EXCLUDE_FROM_ALL ${out}/src/gl.c)
  add_dependencies(${target} ${target}_sources)
  target_include_directories(${target} SYSTEM PUBLIC ${out}/include)
  target_compile_options(${target} PRIVATE -w -O1)
endfunction()

# For the project's own GL programs: the demo, the viewers and tests.
untile_glad(glad --api gl:compatibility=4.3 --extensions GL_EXT_texture_filter_anisotropic c)
