# untile_embed(FILE...) turns each text file into a string literal, at configure time:
#   constexpr std::string_view kSource =
#   #include "folder/file.glsl.inc"
#       ;
function(untile_embed)
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${file})
    file(READ ${file} text)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${name}.inc
         CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
endfunction()
