cmake_minimum_required(VERSION 3.25)
project(Untile VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Swaps repeating game textures for lazily synthesized large ones")

option(UNTILE_TESTS "Build the tests and benchmarks" OFF)
option(UNTILE_WERROR "Treat warnings as errors" OFF)
option(UNTILE_SHIM_ONLY "Build only the preloaded libraries, as for a second word size" OFF)

include(cmake/toolchain.cmake)
include(cmake/embed.cmake)
include(cmake/glad.cmake)

add_subdirectory(synth)
add_subdirectory(config)
add_subdirectory(interposer)
if(NOT UNTILE_SHIM_ONLY)
  add_subdirectory(replay)
  add_subdirectory(cli)
  include(cmake/install.cmake)
endif()
if(UNTILE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
