file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(untile_btf STATIC ${sources})
target_link_libraries(untile_btf PUBLIC untile_synth PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
# Its sums over channels need the vectorizer.
set_source_files_properties(filter_bank.cc PROPERTIES COMPILE_OPTIONS -O3)
set_source_files_properties(matrix.cc PROPERTIES COMPILE_DEFINITIONS EIGEN_NO_DEBUG)
target_compile_options(untile_btf PRIVATE -fno-semantic-interposition)
