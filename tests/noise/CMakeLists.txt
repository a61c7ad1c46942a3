find_package(hwy REQUIRED)
target_link_libraries(noise_test PRIVATE hwy::hwy)
