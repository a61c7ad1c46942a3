set(generated ${PROJECT_BINARY_DIR}/generated/interposer/entry_points)
add_custom_command(
  OUTPUT ${generated}/count.h ${generated}/exports.inc ${generated}/names.inc
         ${generated}/hooks.inc ${generated}/hook_table.inc
  COMMAND ${PYTHON} -B generate.py hooks.toml ${generated}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/entry_points
  DEPENDS entry_points/generate.py entry_points/registry.py entry_points/hooks.toml
  COMMENT "Generating the entry points" VERBATIM)
add_custom_target(entry_points DEPENDS ${generated}/count.h)
add_dependencies(generated entry_points)

file(GLOB_RECURSE shaders CONFIGURE_DEPENDS *.glsl)
untile_embed(${shaders})

# Functions are looked up at their first call; gl/features.h says which a context has.
set(extensions GL_ARB_fragment_program GL_ARB_vertex_program GL_ATI_fragment_shader
  GL_EXT_texture_filter_anisotropic GL_EXT_texture_sRGB_decode GL_EXT_texture_sRGB
  GL_KHR_parallel_shader_compile GL_NV_register_combiners)
list(JOIN extensions , extensions)
untile_glad(glad_shim --api gl:compatibility=4.6 --extensions ${extensions} c --on-demand)

# 32-bit games of the nineties keep their stack aligned to four bytes only.
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  add_compile_options(-mincoming-stack-boundary=2)
endif()

# What needs no GL context, so that tests and fuzzers can link it.
file(GLOB sources CONFIGURE_DEPENDS anchor/*.cc shader/*.cc residency/*.cc)
add_library(untile_interposer STATIC ${sources})
target_link_libraries(untile_interposer PUBLIC untile_config absl::flat_hash_set)

file(GLOB sources CONFIGURE_DEPENDS
  draw/*.cc gl/*.cc hooks/*.cc paging/*.cc runtime/*.cc state/*.cc)
add_library(untile_core MODULE ${sources})
add_dependencies(untile_core entry_points)
target_link_libraries(untile_core PRIVATE untile_interposer glad_shim ${CMAKE_DL_LIBS})
target_link_options(untile_core PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/loader/core.map)
set_target_properties(untile_core PROPERTIES OUTPUT_NAME untile-core)
set_source_files_properties(hooks/attach.cc PROPERTIES COMPILE_OPTIONS -O1)

file(GLOB sources CONFIGURE_DEPENDS loader/*.c)
add_library(untile_loader MODULE ${sources})
add_dependencies(untile_loader entry_points)
target_compile_definitions(untile_loader PRIVATE
  _GNU_SOURCE UNTILE_CORE_NAME="$<TARGET_FILE_NAME:untile_core>")
# A sanitizer calls dlsym before it can run instrumented code.
target_compile_options(untile_loader PRIVATE -fno-sanitize=all)
target_link_libraries(untile_loader PRIVATE ${CMAKE_DL_LIBS})
target_link_options(untile_loader PRIVATE -fno-sanitize=all LINKER:-Bsymbolic LINKER:-z,defs)
set_target_properties(untile_loader PROPERTIES OUTPUT_NAME untile C_VISIBILITY_PRESET hidden)

add_dependencies(product untile_core untile_loader)
if(UNTILE_SHIM_ONLY AND CMAKE_SIZEOF_VOID_P EQUAL 4)
  install(TARGETS untile_core untile_loader DESTINATION lib32)
else()
  install(TARGETS untile_core untile_loader DESTINATION lib)
endif()
