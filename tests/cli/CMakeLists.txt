add_dependencies(cli_test product)
