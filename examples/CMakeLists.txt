cmake_minimum_required(VERSION 3.25)
project(UntileExample CXX)

if(NOT TARGET Untile::synth)
  find_package(Untile REQUIRED)
endif()
add_executable(ray_tracer ray_tracer.cc)
target_link_libraries(ray_tracer PRIVATE Untile::synth)
