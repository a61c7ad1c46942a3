find_package(hwy REQUIRED)
target_link_libraries(synth_test PRIVATE hwy::hwy)
