add_dependencies(images_test untile)
