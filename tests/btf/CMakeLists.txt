add_dependencies(btf_test untile)
