# find_package(Untile) gives the target Untile::synth.
include(CMakeFindDependencyMacro)
find_dependency(absl)
find_dependency(hwy)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/UntileTargets.cmake)
